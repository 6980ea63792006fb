//! What stands in for downloading in a build without the feature `fetch`.

use std::path::PathBuf;

use crate::monitor::Monitor;
use crate::owl::Warning;

#[derive(Default)]
pub(in crate::owl) struct Fetcher {}

impl Fetcher {
    pub fn fetch(&self, _: &str, _: &Monitor, _: &mut Vec<Warning>) -> Result<PathBuf, String> {
        Err("glaux was built without the feature `fetch`".to_owned())
    }
}

//! What stands in for downloading in a build without the feature `fetch`.

use crate::monitor::Monitor;
use crate::owl::Warning;
use crate::owl::input::Input;

#[derive(Default)]
pub(in crate::owl) struct Fetcher {}

impl Fetcher {
    pub fn fetch(
        &self,
        _: &str,
        _: &Monitor,
        _: &mut Vec<Warning>,
    ) -> Result<Input<'static>, String> {
        Err("glaux was built without the feature `fetch`".to_owned())
    }
}

//! Hostile and damaged input gets its message and exit status, and leaves the old output whole.
#![cfg(target_os = "linux")]

mod cases;

use std::process::Command;

use self::cases::Case;
use crate::common::{Folder, Run};

fn check(cases: Vec<Case>) {
    for case in cases {
        println!("{}", case.name);
        let folder = Folder::with("");
        folder.write("out.owx", "old");
        let run = Run::of(case.command(folder.path()), "");
        assert_eq!(folder.read("out.owx") == "old", run.status != Some(0));
        run.expect(case.status).says(case.words);
    }
}

#[test]
fn nesting() {
    check(cases::nesting());
}

#[test]
fn explosions() {
    check(cases::explosions());
}

#[test]
fn sizes() {
    check(cases::sizes());
}

#[test]
fn damage() {
    check(cases::damage());
}

#[test]
fn a_full_disk_is_reported() {
    let folder = Folder::with("SubClassOf(:A :B)");
    folder.write("out.owx", "old");
    // With this signal ignored, a write past the size limit fails as it does on a full disk.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" classify in.ofn -o out.owx";
    let mut command = Command::new("sh");
    command
        .args(["-c", script, env!("CARGO_BIN_EXE_glaux")])
        .current_dir(folder.path());
    Run::of(command, "").expect(2).says("out.owx");
    assert_eq!(folder.read("out.owx"), "old");
    assert_eq!(folder.files(), ["in.ofn", "out.owx"]);
}

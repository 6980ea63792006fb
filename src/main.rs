//! The `glaux` command.

fn main() {}

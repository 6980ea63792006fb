//! Timing whole processes.

use std::ffi::OsStr;
use std::io;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wait4::Wait4;

const TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone, Debug)]
pub struct Run {
    pub seconds: f64,
    /// Processor time outside the kernel. Growth is judged by it, since a virtual machine's first
    /// touch of a page can cost many times as much in a large process as in a small one.
    pub user_seconds: f64,
    /// Peak resident memory. It is never below this process's own, so keep that small.
    pub megabytes: f64,
    pub status: Option<i32>,
    pub stderr: String,
}

pub fn glaux<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glaux"));
    command.args(arguments);
    command
}

/// Runs a command to its end, or says why not.
pub fn observe(command: &mut Command) -> Result<Run, &'static str> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().map_err(|_| "not installed")?;
    // The pipe closes when the process ends. Polling for that would take a core from it.
    let (mut pipe, (sender, closed)) = (child.stderr.take().unwrap(), mpsc::channel());
    std::thread::spawn(move || sender.send(io::read_to_string(&mut pipe).unwrap_or_default()));
    let Ok(stderr) = closed.recv_timeout(TIME_LIMIT) else {
        child.kill().and_then(|()| child.wait()).unwrap();
        return Err("timeout");
    };
    let usage = child.wait4().unwrap();
    Ok(Run {
        seconds: start.elapsed().as_secs_f64(),
        user_seconds: usage.rusage.utime.as_secs_f64(),
        megabytes: usage.rusage.maxrss as f64 / f64::from(1 << 20),
        status: usage.status.code(),
        stderr,
    })
}

/// Runs a command to a successful end, or says why not.
pub fn measure(command: &mut Command) -> Result<Run, &'static str> {
    let run = observe(command)?;
    (run.status == Some(0)).then_some(run).ok_or("error")
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs the commands in turn, `rounds` times over, so that a busy moment hits them alike.
pub fn alternate(commands: &mut [Command], rounds: usize) -> Vec<Result<Vec<Run>, &'static str>> {
    let mut results = vec![Ok(Vec::new()); commands.len()];
    for _ in 0..rounds {
        for (command, result) in commands.iter_mut().zip(&mut results) {
            if let Ok(runs) = result {
                match measure(command) {
                    Ok(run) => runs.push(run),
                    Err(fault) => *result = Err(fault),
                }
            }
        }
    }
    results
}

/// The median time and the median memory.
pub fn medians(runs: &[Run]) -> [f64; 2] {
    [
        median(runs.iter().map(|run| run.seconds)),
        median(runs.iter().map(|run| run.megabytes)),
    ]
}

/// The mean, since the kernel counts this time in coarse ticks.
pub fn mean_user_seconds(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.user_seconds).sum::<f64>() / runs.len() as f64
}

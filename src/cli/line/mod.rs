//! The command line: one command, or a chain of release steps as ROBOT reads it.
//!
//! clap reads one command at a time, so a chain is cut into its steps first. An option before the
//! first step goes to every step that has it. The shared options hold for the whole run, wherever
//! they stand, but a step may have its own `--catalog`.

mod words;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::error::ErrorKind;
use clap::{Args, Command, CommandFactory, Error, FromArgMatches, Parser};

use super::chain::how_to_split;
use super::commands::{self, RobotOptions};
use super::options::Shared;
use super::steps::{Chain, StepCommand};
use super::text::plain;
use super::{AFTER_HELP, Cli};
use words::{Words, Written, find, is_option, take_option};

/// ROBOT's commands that do no reasoning. Those of its plugins have a colon in their names.
const LEFT_TO_ROBOT: &str = "collapse diff expand export export-prefixes extract filter measure \
    mirror python query rename repair report template unmerge verify";

/// What the process was asked to do.
pub(super) enum Invocation {
    Command(commands::Command),
    Chain(Chain),
}

#[derive(Debug, Parser)]
#[command(name = "glaux", infer_long_args = true)]
struct StepLine {
    #[command(subcommand)]
    step: StepCommand,
    #[command(flatten)]
    shared: Shared,
}

/// Every command, for the man page and for completions.
pub(super) fn all_commands() -> Command {
    let steps = StepLine::command();
    let steps = steps
        .get_subcommands()
        .filter(|it| it.get_name() != "explain");
    Cli::command()
        .mut_subcommand("explain", |explain| {
            let about = explain.get_about().cloned().unwrap_or_default();
            RobotOptions::augment_args_for_update(explain).about(about)
        })
        .subcommands(steps.cloned().map(|it| it.display_order(100)))
}

/// The same, with a `--help` that gives the steps one paragraph in place of a line each.
fn grouped_commands() -> Command {
    let steps = StepLine::command();
    let names = Vec::from_iter(steps.get_subcommands().map(Command::get_name));
    let heading = *steps.get_styles().get_header();
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n\
         {heading}Commands:{heading:#}\n{{subcommands}}\n\n\
         {heading}Release steps,{heading:#} which take ROBOT's options and may be chained:\n  {}\n\n\
         {heading}Options:{heading:#}\n{{options}}{{after-help}}",
        names.join("  ")
    );
    let hide = |it: Command| {
        let is_step = it.get_name() != "explain" && names.contains(&it.get_name());
        it.hide(is_step)
    };
    (all_commands().mut_subcommands(hide).help_template(template)).after_help(AFTER_HELP)
}

pub(super) fn parse(
    line: impl IntoIterator<Item = OsString>,
) -> Result<(Invocation, Shared), Error> {
    let mut words = Words::from_iter(line.into_iter().skip(1));
    // Describing the steps takes a millisecond, which most calls can do without.
    let first = words.front().and_then(|it| it.to_str());
    if first.is_some_and(|it| matches!(it, "classify" | "consistent" | "realize")) {
        return command(Vec::new(), words, Cli::command());
    }
    let (root, mut steps) = (grouped_commands(), StepLine::command());
    steps.build();
    let is_known = |word: &OsStr| root.find_subcommand(word).is_some();
    let mut leading = Vec::new();
    let every_step = Vec::from_iter([&steps].into_iter().chain(steps.get_subcommands()));
    while words.front().is_some_and(|it| is_option(it) && it != "--") {
        leading.push(take_option(&mut words, &every_step, &is_known));
    }
    let name = words.front().cloned().unwrap_or_default();
    if steps.find_subcommand(&name).is_some() && name != "help" {
        let segments = split(words.clone(), &steps, &root);
        match segments {
            Ok(one) if name == "explain" && is_own_explain(&one) => {}
            _ => return chain(&leading, &segments?, &steps),
        }
    } else if !is_known(&name) && is_robots(&name) {
        return Err(left_to_robot(&name));
    }
    command(leading, words, root)
}

/// A line that is no chain, after the options that come before its command.
fn command(
    leading: Vec<Written>,
    words: Words,
    mut root: Command,
) -> Result<(Invocation, Shared), Error> {
    let line = with_bare_inputs(leading, words, &root);
    let Cli { command, shared } = Cli::from_arg_matches(&root.try_get_matches_from_mut(line)?)?;
    Ok((Invocation::Command(command), shared))
}

/// The line of a command that takes bare files, with each `-i FILE` made one.
fn with_bare_inputs(mut options: Vec<Written>, mut words: Words, root: &Command) -> Vec<OsString> {
    let name = words.pop_front();
    let mut command = match name.as_ref().and_then(|it| root.find_subcommand(it)) {
        Some(command) => command
            .clone()
            .arg(clap::arg!(-i --input <FILE>).hide(true)),
        None => Command::default(),
    };
    command.build();
    let is_input = |it: &Written| it.name.as_deref() == Some("input");
    let inputs = Vec::from_iter(options.extract_if(.., |it| is_input(it)));
    let mut line = vec![OsString::from("glaux")];
    line.extend(options.into_iter().flat_map(|it| it.words).chain(name));
    line.extend(inputs.into_iter().flat_map(bare_input));
    // The ontology is the first bare word of `entails` and `query`; the others take files in order.
    let (place, is_first) = (
        line.len(),
        !matches!(command.get_name(), "diff" | "snapshot"),
    );
    while let Some(word) = words.front().filter(|&it| it != "--") {
        let is_input =
            is_option(word) && find(&command, word).is_some_and(|it| it.0.get_id() == "input");
        if !is_input {
            line.extend(words.pop_front());
            continue;
        }
        let file = bare_input(take_option(&mut words, &[&command], &|_| false));
        let at = if is_first { place } else { line.len() };
        line.splice(at..at, file);
    }
    line.extend(words);
    line
}

/// The file of `-i FILE`, `-iFILE` or `--input=FILE`.
fn bare_input(mut option: Written) -> Option<OsString> {
    let last = option.words.pop()?;
    if !option.words.is_empty() {
        return Some(last);
    }
    let text = last.to_string_lossy();
    let file = match text.strip_prefix("-i") {
        Some(rest) => rest.strip_prefix('=').unwrap_or(rest),
        None => text.split_once('=')?.1,
    };
    (!file.is_empty()).then(|| file.into())
}

/// One step as it was written.
struct Segment {
    name: OsString,
    options: Vec<Written>,
    files: Vec<OsString>,
}

impl Segment {
    fn has(&self, names: &[&str]) -> bool {
        let mut written = self.options.iter().filter_map(|it| it.name.as_deref());
        written.any(|name| names.contains(&name))
    }

    fn has_input(&self) -> bool {
        !self.files.is_empty() || self.has(&["input", "input-iri", "inputs"])
    }
}

fn split(mut words: Words, steps: &Command, root: &Command) -> Result<Vec<Segment>, Error> {
    let step = |word: &OsStr| steps.find_subcommand(word).filter(|_| word != "help");
    let is_command = |word: &OsStr| root.find_subcommand(word).is_some() || is_robots(word);
    let mut segments = Vec::new();
    while let Some(name) = words.pop_front() {
        let Some(command) = step(&name) else {
            return Err(match is_robots(&name) {
                true => left_to_robot(&name),
                false => no_step(&name, steps, is_command(&name)),
            });
        };
        let mut segment = Segment {
            name,
            options: Vec::new(),
            files: Vec::new(),
        };
        // The options of glaux's own `explain` are no step's, but their values must be known.
        let mut own = root
            .find_subcommand(&segment.name)
            .cloned()
            .unwrap_or_default();
        own.build();
        while let Some(word) = words.front() {
            let may_be_input = segments.is_empty() && !segment.has_input();
            let is_file = Path::new(word).is_file();
            let looks_like_a_name = word.to_str().is_some_and(|it| {
                it != "-"
                    && it
                        .chars()
                        .all(|letter| letter.is_ascii_alphabetic() || letter == '-')
            });
            if word == "--" {
                segment.files.extend(words.drain(..).skip(1));
            } else if is_option(word) {
                (segment.options).push(take_option(&mut words, &[command, &own], &is_command));
            } else if is_command(word) && !(may_be_input && is_file)
                || looks_like_a_name && !is_file && !may_be_input
            {
                break;
            } else {
                segment.files.extend(words.pop_front());
            }
        }
        segments.push(segment);
    }
    Ok(segments)
}

/// Whether the line is a lone `explain` that uses none of what only ROBOT's does.
fn is_own_explain(segments: &[Segment]) -> bool {
    let [explain] = segments else {
        return false;
    };
    let outputs = (explain.options.iter()).filter(|it| it.name.as_deref() == Some("output"));
    let names_an_ontology = |it: &OsString| {
        crate::Format::of_path(it).is_some() && !it.to_string_lossy().contains(".json")
    };
    let saves_an_ontology = outputs
        .flat_map(|it| it.words.last())
        .any(names_an_ontology);
    let robots = [
        "mode",
        "unsatisfiable",
        "explanation",
        "format",
        "input-iri",
    ];
    !explain.has(&robots) && (!saves_an_ontology || explain.has(&["to"]))
}

fn chain(
    leading: &[Written],
    segments: &[Segment],
    steps: &Command,
) -> Result<(Invocation, Shared), Error> {
    let is_for_the_run = |it: &&Written| it.is_shared && it.name.as_deref() != Some("catalog");
    let mut for_the_run = Vec::<&Written>::new();
    let own_options = segments.iter().flat_map(|it| &it.options);
    for option in leading.iter().chain(own_options).filter(is_for_the_run) {
        for_the_run.retain(|it| it.name != option.name || it.words[0] != option.words[0]);
        for_the_run.push(option);
    }
    let takes = |segment: &Segment, option: &Written| {
        let command = steps.find_subcommand(&segment.name);
        command.is_some_and(|it| find(it, &option.words[0]).is_some())
    };
    let mut parsed = Vec::new();
    for (number, segment) in segments.iter().enumerate() {
        let inherited = leading
            .iter()
            .filter(|option| match option.name.as_deref() {
                Some("input" | "input-iri") => number == 0,
                Some(name) if !name.contains("prefix") && segment.has(&[name]) => false,
                // If no step takes it, the first says so.
                _ => takes(segment, option) || segments.iter().all(|it| !takes(it, option)),
            });
        let options = inherited.chain(&segment.options);
        let options = options.filter(|it| !is_for_the_run(it));
        let options = options.chain(for_the_run.iter().copied());
        let mut line = vec![OsString::from("glaux"), segment.name.clone()];
        line.extend(options.flat_map(|it| it.words.iter().cloned()));
        line.push("--".into());
        line.extend(segment.files.iter().cloned());
        parsed.push(StepLine::try_parse_from(line)?);
    }
    let shared = parsed[0].shared.clone();
    let steps = parsed.into_iter().map(|it| (it.step, it.shared.catalog));
    Ok((Invocation::Chain(Chain(steps.collect())), shared))
}

fn is_robots(word: &OsStr) -> bool {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|it| it.is_ascii_lowercase() || it == '-')
    };
    word.to_str()
        .is_some_and(|word| match word.split_once(':') {
            Some((plugin, command)) => is_name(plugin) && is_name(command),
            None => LEFT_TO_ROBOT.split_whitespace().any(|it| it == word),
        })
}

fn left_to_robot(name: &OsStr) -> Error {
    let name = name.to_string_lossy();
    let how = how_to_split(&name);
    let message = format!("glaux is a reasoner, and leaves `{name}` to ROBOT\n{how}\n");
    Error::raw(ErrorKind::InvalidSubcommand, message)
}

fn no_step(name: &OsStr, steps: &Command, is_command: bool) -> Error {
    let name = plain(&name.to_string_lossy()).into_owned();
    let names = steps.get_subcommands().map(Command::get_name);
    let nearest = names.min_by_key(|it| strsim::damerau_levenshtein(it, &name));
    let message = match nearest {
        Some(nearest) if !is_command => {
            format!("`{name}` is neither a step nor a file; the nearest step is `{nearest}`\n")
        }
        _ => format!("`{name}` cannot be chained; save with --output, and run it on that file\n"),
    };
    Error::raw(ErrorKind::InvalidSubcommand, message)
}

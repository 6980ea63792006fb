//! Seeded property tests of the engines, through a session. Every model goes through the checker.

mod extensions;
mod invariance;
mod seams;

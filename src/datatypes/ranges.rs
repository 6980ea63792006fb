//! The table of data ranges.

/// What each [`DataRange`](crate::dl::DataRange) holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranges {}

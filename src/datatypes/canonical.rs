//! A literal for a value that no document wrote.

use super::map::{OWL, RDF, XSD};
use super::ranges::Ranges;
use super::time::Moment;
use super::value::{Duration, Kind, Value, f32_of_rank, f64_of_rank};
use crate::dl::DataRange;

/// As XPath casts it to a string: plainly from a millionth up to a million, and else as `1.5E7`.
fn floating<T: Copy + Into<f64> + std::fmt::Display + std::fmt::UpperExp>(number: T) -> String {
    let size = number.into().abs();
    if size == 0.0 || (1e-6..1e6).contains(&size) {
        return number.to_string();
    }
    let text = format!("{number:E}").replace("inf", "INF");
    if text.contains('.') {
        text
    } else {
        text.replace('E', ".0E")
    }
}

impl Value {
    /// The canonical form, and the datatype's namespace and name. Binary data has none here, since
    /// nothing computes any.
    pub(super) fn canonical(&self) -> Option<(String, &'static str, &'static str)> {
        let xsd = |text, name| Some((text, XSD, name));
        if let Some(moment) = Moment::of(self) {
            return xsd(moment.text(), moment.calendar.name());
        }
        if let Some(duration) = Duration::of(self) {
            return xsd(
                duration.text(),
                match self.kind() {
                    Kind::Mixed => "duration",
                    _ if duration.months == 0.into() => "dayTimeDuration",
                    _ => "yearMonthDuration",
                },
            );
        }
        match self {
            Self::Point(Kind::Integer, _, number) => xsd(number.text(), "integer"),
            Self::Point(Kind::Decimal, _, number) => xsd(number.text(), "decimal"),
            Self::Point(Kind::Fraction, _, number) => Some((number.text(), OWL, "rational")),
            Self::Point(Kind::Float, _, rank) => xsd(floating(f32_of_rank(rank.small()?)), "float"),
            Self::Point(Kind::Double, _, rank) => {
                xsd(floating(f64_of_rank(rank.small()?)), "double")
            }
            Self::Point(Kind::FloatNan, ..) => xsd("NaN".into(), "float"),
            Self::Point(Kind::DoubleNan, ..) => xsd("NaN".into(), "double"),
            Self::Point(Kind::Boolean, _, truth) => {
                xsd((truth.small()? == 1).to_string(), "boolean")
            }
            Self::Word(Kind::String, text) => xsd(text.to_string(), "string"),
            Self::Word(Kind::Uri, text) => xsd(text.to_string(), "anyURI"),
            Self::Word(Kind::Tagged, text) => Some((text.to_string(), RDF, "PlainLiteral")),
            Self::Word(Kind::Xml, text) => Some((text.to_string(), RDF, "XMLLiteral")),
            _ => None,
        }
    }
}

impl Ranges {
    /// The text and the datatype of a literal that has this singleton.
    pub fn canonical(&self, singleton: DataRange) -> Option<(String, String)> {
        let (text, namespace, name) = self.value(singleton)?.canonical()?;
        Some((text, format!("{namespace}{name}")))
    }
}

//! Carries out transfers on constants at compile time.

use super::ast::{Constant, Literal};
use super::system::System;
use super::types::Type;

/// The significant digits that a `real` is taken to hold.
const REAL_DIGITS: usize = 15;

pub struct Folded {
    /// A constant of the target type, such as `1.0` or `index 1`.
    pub text: String,
    pub exact: bool,
}

/// `None` leaves the transfer for run time: it goes down to a type whose values are not known here, or overflows.
pub fn fold(constant: &Constant, from: &Type, to: &Type, system: &System) -> Option<Folded> {
    let text = constant.text.as_str();
    let upwards = system.is_at_most(from, to);
    let is_number = matches!(constant.literal, Literal::Whole | Literal::Decimal);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let target = match (from, to) {
        (Type::Basic(_), Type::Basic(target)) if is_number => target.name.as_str(),
        _ => "",
    };
    let (literal, value, exact) = match target {
        "index" | "integer" => {
            let rounded = whole.parse::<i64>().ok()?.checked_add(i64::from(fraction >= "5"))?;
            if target == "index" {
                i32::try_from(rounded).ok()?;
            }
            (Literal::Whole, rounded.to_string(), fraction.bytes().all(|digit| digit == b'0'))
        }
        "real" | "double" | "complex" if upwards || whole.len() + fraction.len() <= REAL_DIGITS => {
            (Literal::Decimal, format!("{whole}.{fraction}"), true)
        }
        _ if upwards => (constant.literal, text.to_owned(), true),
        _ => return None,
    };
    let own = system.order.of_literal(literal, &value);
    system.transfer(&own, to)?;
    Some(Folded { text: if own == *to { value } else { format!("{to} {value}") }, exact })
}

//! Which entities are numbers, and arithmetic on them.

use rust_decimal::Decimal;

use super::Stop;
use crate::model::{Name, name};

/// The value of an entity that is spelled as a number.
pub fn value(text: &str) -> Option<Decimal> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let is_number = digits(whole)
        && (whole == "0" || !whole.starts_with('0'))
        && digits(fraction)
        && digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent));
    is_number.then(|| if mantissa == unsigned { text.parse() } else { Decimal::from_scientific(text) }.unwrap())
}

/// A result, with no exponent and no trailing zeros.
pub fn spell(number: Decimal) -> Name {
    name(&number.normalize().to_string())
}

/// `None` for a division by zero. Whether an overflow is met depends on the order of evaluation, so it ends the case.
pub fn operate(left: Decimal, operator: char, right: Decimal) -> Result<Option<Decimal>, Stop> {
    let result = match operator {
        '+' => left.checked_add(right),
        '-' => left.checked_sub(right),
        '*' => left.checked_mul(right),
        _ if right.is_zero() => return Ok(None),
        '%' => left.checked_rem(right),
        _ => left.checked_div(right),
    };
    result.map(Some).ok_or(Stop::TooLarge)
}

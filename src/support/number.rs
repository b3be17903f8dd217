//! Numbers as people type them.

/// Reads `0.849`, `0,849`, `8.49e-1` or `−3`. Never returns NaN or an infinity.
pub fn parse_real(text: &str) -> Option<f64> {
    let plain = text.trim().replace('−', "-").replacen(',', ".", 1);
    // Adding zero turns −0 into 0.
    plain.parse::<f64>().ok().filter(|value| value.is_finite()).map(|value| value + 0.0)
}

/// Reads `20000`, `20_000`, `2e4` or `64.0`, but not `20,000` or `20.000`, which could be 20.
pub fn parse_whole(text: &str) -> Option<u64> {
    let plain = text.trim().replace(['_', ' ', '\u{a0}', '\u{202f}'], "");
    plain.parse().ok().or_else(|| {
        let value = parse_real(&plain).filter(|_| as_thousands(&plain, &[',', '.']).is_none())?;
        (value.fract() == 0.0 && (0.0..9e15).contains(&value)).then_some(value as u64)
    })
}

/// The other reading of a text such as `1,400`, in which the mark could separate thousands.
pub fn as_thousands(text: &str, marks: &[char]) -> Option<f64> {
    let (high, low) = text.trim().split_once(marks)?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let grouped = (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3;
    (grouped && digits(high) && digits(low)).then(|| format!("{high}{low}").parse().ok())?
}

/// `1234567` as `1,234,567`.
pub fn grouped(value: impl Into<u128>) -> String {
    let digits = value.into().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A duration to the nearest handy unit, for estimates: `40 s`, `3 min`, `2.5 h`.
pub fn rough_duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.max(1.0)),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_take_a_decimal_comma_and_refuse_what_is_not_a_number() {
        assert_eq!(["0.849", " 0,849 ", "8,49E-1"].map(parse_real), [Some(0.849); 3]);
        assert_eq!(parse_real("−3"), Some(-3.0));
        assert_eq!(["NaN", "inf", "", "1,2,3", "1,2.3", "1e999"].map(parse_real), [None; 6]);
    }

    #[test]
    fn whole_numbers_refuse_a_mark_that_could_be_either_kind() {
        assert_eq!(["20000", "20_000", "2e4", "20 000", "20000,0"].map(parse_whole), [Some(20_000); 5]);
        assert_eq!(["20,000", "20.000", "-1", "1.5", "1e30"].map(parse_whole), [None; 5]);
        assert_eq!(parse_whole("18446744073709551615"), Some(u64::MAX));
        assert_eq!([7_u32, 1000, 1_234_567].map(grouped), ["7", "1,000", "1,234,567"]);
    }
}

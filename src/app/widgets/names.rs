//! Short names for lanes and curves.

use super::text::with_minus;
use crate::engine::{Setting, Settings};

/// The settings, in a few words, that are `always` said or that tell one of `all` from the others.
pub fn telling_name(own: &Settings, all: &[&Settings], always: impl Fn(Setting) -> bool) -> String {
    let differs = |setting: Setting| {
        let mut others = all.iter().filter(|other| setting.is_used_by(other.algorithm));
        // Numbers are much quicker to compare than their texts.
        match setting.number(own) {
            None => others.any(|other| setting.differs(other, own)),
            number => others.any(|other| setting.number(other) != number),
        }
    };
    let [method, system] = [true, false].map(|is_method| {
        own.describe(|setting| setting.is_in_label() == is_method && (always(setting) || differs(setting)))
    });
    let lacks_or =
        own.or_ratio == 0 && Setting::OrRatio.is_used_by(own.algorithm) && differs(Setting::OrRatio);
    let parts = [method.as_str(), if lacks_or { "no OR" } else { "" }, &system];
    with_minus(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "))
}

/// Those of the `wanted` settings that `all` have in common.
pub fn shared_name(all: &[&Settings], wanted: impl Fn(Setting) -> bool) -> String {
    let Some(first) = all.first() else { return String::new() };
    first.describe(|setting| {
        wanted(setting)
            && first.is_notable(setting)
            && all.iter().all(|other| setting.text(other) == setting.text(first))
    })
}

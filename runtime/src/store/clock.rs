//! The present time, for headers and archives.

use std::fmt;

/// A moment in UTC. It displays as in ISO 8601.
pub(crate) struct Moment {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

/// Since 1970.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(crate) fn seconds_now() -> u64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs())
}

/// Bare WebAssembly has no clock, and asking `std` for the time there panics.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(crate) fn seconds_now() -> u64 {
    cfg_select! {
        feature = "js" => (js_sys::Date::now() / 1000.0) as u64,
        _ => 0,
    }
}

pub(crate) fn days_in_month(year: u16, month: u8) -> u8 {
    let is_leap = year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400);
    match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl Moment {
    /// `seconds` after the start of 1970.
    pub fn at(seconds: u64) -> Self {
        let mut days = seconds / 86_400;
        let mut year = 1970;
        let mut month = 1;
        while days >= days_in_month(year, month).into() {
            days -= u64::from(days_in_month(year, month));
            year += u16::from(month == 12);
            month = month % 12 + 1;
        }
        Self {
            year,
            month,
            day: days as u8 + 1,
            hour: (seconds / 3600 % 24) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second } = self;
        write!(f, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}+00:00")
    }
}

#[test]
fn time_stamps_know_leap_years() {
    assert_eq!(Moment::at(0).to_string(), "1970-01-01T00:00:00+00:00");
    assert_eq!(Moment::at(1_709_251_199).to_string(), "2024-02-29T23:59:59+00:00");
}

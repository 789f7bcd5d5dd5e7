//! Numbers. What has no value, such as a division by zero or the root of a negative, is `?`.

use super::{Context, Data, UNKNOWN, UNSET, Val, int, real};

impl Context<'_> {
    #[inline]
    fn numeric(
        &self,
        a: Val,
        b: Val,
        integers: fn(i64, i64) -> Option<i64>,
        reals: fn(f64, f64) -> f64,
    ) -> Val {
        match (a.data(), b.data()) {
            (Data::Integer(a), Data::Integer(b)) => self.checked(integers(a, b)),
            _ => a.number().zip(b.number()).map_or(UNSET, |(a, b)| real(reals(a, b))),
        }
    }

    #[inline]
    fn checked(&self, result: Option<i64>) -> Val {
        result.map_or_else(|| self.fail("an integer is past the limit of 64 bits"), int)
    }

    /// `+`: a sum, a concatenation or a union.
    pub fn add(&self, a: Val, b: Val) -> Val {
        match (a.data(), b.data()) {
            (Data::Unset, _) | (_, Data::Unset) => UNSET,
            (Data::Aggregate(_), _) | (_, Data::Aggregate(_)) => self.union(a, b),
            (Data::Text(_), Data::Text(_)) | (Data::Binary(_), Data::Binary(_)) => {
                self.concatenate(a, b)
            }
            _ => self.numeric(a, b, i64::checked_add, |a, b| a + b),
        }
    }

    /// `-`: a difference of numbers or of aggregates.
    pub fn sub(&self, a: Val, b: Val) -> Val {
        if a.is_aggregate() && !b.is_unset() {
            self.difference(a, b)
        } else {
            self.numeric(a, b, i64::checked_sub, |a, b| a - b)
        }
    }

    /// `*`: a product or an intersection.
    pub fn mul(&self, a: Val, b: Val) -> Val {
        if a.is_aggregate() && b.is_aggregate() {
            self.intersection(a, b)
        } else {
            self.numeric(a, b, i64::checked_mul, |a, b| a * b)
        }
    }

    /// `/`
    pub fn div(&self, a: Val, b: Val) -> Val {
        a.number().zip(b.number()).map_or(UNSET, |(a, b)| real(a / b))
    }

    /// DIV. It rounds down, so that MOD has the sign of the divisor.
    pub fn int_div(&self, a: Val, b: Val) -> Val {
        floor_division(a, b).map_or(UNSET, |(quotient, _)| self.checked(quotient.try_into().ok()))
    }

    /// MOD
    pub fn modulo(&self, a: Val, b: Val) -> Val {
        floor_division(a, b).map_or(UNSET, |(_, remainder)| self.checked(remainder.try_into().ok()))
    }

    /// `**`
    pub fn pow(&self, base: Val, exponent: Val) -> Val {
        match (base.number(), exponent.number()) {
            (Some(0.0), Some(..=0.0)) | (None, _) | (_, None) => UNSET,
            (Some(base), Some(exponent @ ..0.0)) => real(libm::pow(base, exponent)),
            _ => self.numeric(
                base,
                exponent,
                |base, exponent| base.checked_pow(exponent.try_into().ok()?),
                libm::pow,
            ),
        }
    }

    /// Unary `-`
    pub fn neg(&self, value: Val) -> Val {
        self.numeric(int(0), value, i64::checked_sub, |_, value| -value)
    }

    pub fn abs(&self, value: Val) -> Val {
        self.numeric(value, value, |value, _| value.checked_abs(), |value, _| value.abs())
    }

    pub fn odd(&self, value: Val) -> Val {
        value.integer().map_or(UNKNOWN, |integer| (integer % 2 != 0).into())
    }

    /// From -π/2 to π/2.
    pub fn atan(&self, a: Val, b: Val) -> Val {
        a.number().zip(b.number()).map_or(UNSET, |(a, b)| real(libm::atan(a / (b + 0.0))))
    }
}

/// Not the system's own, whose last digits differ from one system to the next.
macro_rules! real_functions {
    ($($name:ident),*) => {
        impl Context<'_> {$(
            pub fn $name(&self, value: Val) -> Val {
                value.number().map_or(UNSET, |number| real(libm::$name(number)))
            }
        )*}
    };
}

real_functions!(acos, asin, cos, exp, log, log2, log10, sin, sqrt, tan);

/// Reals are truncated first.
fn floor_division(a: Val, b: Val) -> Option<(i128, i128)> {
    let whole = |value: Val| {
        value
            .integer()
            .map(i128::from)
            .or_else(|| value.number().map(|real| i128::from(real as i64)))
    };
    let a = whole(a)?;
    let b = whole(b).filter(|&b| b != 0)?;
    let quotient = (a * b.signum()).div_euclid(b.abs());
    Some((quotient, a - quotient * b))
}

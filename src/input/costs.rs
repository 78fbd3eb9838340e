//! Costs as they are written: exact decimal numbers, each on its own scale until all are read.

use std::fmt;
use std::ops::{AddAssign, Neg};

use num_bigint::BigInt;
use num_traits::Zero;

use super::limits;
use super::quote::escaped;
use super::scan::split_once;
use crate::problem::Costs;

/// The number `units / 10^decimals`.
#[derive(Clone, Debug, Default)]
pub struct Decimal {
    pub units: BigInt,
    pub decimals: u32,
}

impl Decimal {
    /// Reads the likes of `12`, `-0.5` and `1.5e3`.
    pub fn parse(text: &[u8]) -> Result<Self, String> {
        let malformed = || {
            format!("`{}` is not a cost: a cost is a number, as in `12` or `-0.5`", escaped(text))
        };
        let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
        let (mantissa, exponent) =
            split_once(text, b'e').or_else(|| split_once(text, b'E')).unwrap_or((text, b"0"));
        let exponent: i32 =
            str::from_utf8(exponent).ok().and_then(|it| it.parse().ok()).ok_or_else(malformed)?;
        let (whole, fraction) = split_once(mantissa, b'.').unwrap_or((mantissa, b""));
        let mut digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(malformed());
        }
        limits::COST_DIGITS.check(digits.len() + exponent.unsigned_abs() as usize)?;

        let mut decimals = fraction.len() as i32 - exponent;
        while decimals > 0 && digits.pop_if(|last| *last == b'0').is_some() {
            decimals -= 1;
        }
        digits.resize(digits.len() + (-decimals).max(0) as usize, b'0');
        Ok(match BigInt::parse_bytes(&digits, 10) {
            Some(units) => Self { units: units * sign, decimals: decimals.max(0) as u32 },
            None => Self::default(),
        })
    }

    pub fn sum<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Result<Self, String> {
        let mut sum = Self::default();
        for text in texts {
            sum += Self::parse(text)?;
        }
        Ok(sum)
    }

    /// The same number in units of `10^-decimals`, which are no larger than its own.
    fn into_units(self, decimals: u32) -> BigInt {
        match decimals - self.decimals {
            0 => self.units,
            _ if self.units.is_zero() => self.units,
            shift => self.units * BigInt::from(10u8).pow(shift),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Costs { decimals: self.decimals, ..Costs::default() }.spell(&self.units))
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, ..self }
    }
}

impl AddAssign for Decimal {
    fn add_assign(&mut self, other: Self) {
        let decimals = self.decimals.max(other.decimals);
        let units = other.into_units(decimals) + std::mem::take(self).into_units(decimals);
        *self = Self { units, decimals };
    }
}

/// Puts the options' costs on the finest of their scales.
pub fn on_one_scale(costs: Vec<Decimal>, are_profits: bool) -> Result<Costs, String> {
    let decimals = costs.iter().map(|cost| cost.decimals).max().unwrap_or(0);
    limits::ALL_COST_DIGITS.check(costs.len().saturating_mul(decimals as usize))?;
    Ok(Costs {
        units: costs.into_iter().map(|cost| cost.into_units(decimals)).collect(),
        decimals,
        are_profits,
    })
}

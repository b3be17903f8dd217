//! The columns of a series past its first five.

use super::Error;
use crate::{
    engine::{Quantity, Settings},
    support::named::{Named, same_name},
};

/// Every series has these.
const FIRST: [Quantity; 2] = [Quantity::Energy, Quantity::Magnetization];

/// Each is measured in every cycle, and comes once.
#[derive(Clone)]
pub struct FurtherColumns(Vec<Quantity>);

impl FurtherColumns {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<Self, Error> {
        let allowed = || Quantity::VALUES.iter().copied().filter(|quantity| quantity.channel().is_some());
        let mut columns = Vec::new();
        for name in names {
            let named = match allowed().find(|quantity| same_name(quantity.name(), name)) {
                Some(quantity) => vec![quantity],
                None if same_name("moment", name) => vec![Quantity::MomentX, Quantity::MomentY],
                None => {
                    let names: Vec<_> =
                        allowed().filter(|quantity| !FIRST.contains(quantity)).map(Named::name).collect();
                    return Err(Error::Refused(format!(
                        "\"{name}\" has no value in a single cycle; choose from moment, {}",
                        names.join(", ")
                    )));
                }
            };
            for quantity in named {
                if !FIRST.contains(&quantity) && !columns.contains(&quantity) {
                    columns.push(quantity);
                }
            }
        }
        Ok(Self(columns))
    }

    pub fn for_run(&self, settings: &Settings) -> Result<Vec<Quantity>, Error> {
        let Some(quantity) = self.0.iter().find(|quantity| !(quantity.spec().is_defined)(settings)) else {
            return Ok(self.0.clone());
        };
        let need = match quantity {
            Quantity::Circulation => "a free shape",
            Quantity::Helicity => "a periodic lattice with --dipolar 0 and no field",
            Quantity::OrAcceptance => "overrelaxation",
            _ => "other settings",
        };
        Err(Error::Refused(format!("--series-also {quantity} needs {need}")))
    }
}

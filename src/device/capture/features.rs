//! GenICam features: the settings that a device describes in XML.

use crate::reassembly::PixelFormat;
use crate::suggest::did_you_mean;
use crate::units::parse_number;
use crate::{Error, Result};
use cameleon_genapi::builder::GenApiBuilder;
use cameleon_genapi::prelude::*;
use cameleon_genapi::store::{CacheSink, DefaultNodeStore, DefaultValueStore};
use cameleon_genapi::{Device, GenApiError, NodeId, NodeStore, ValueCtxt};
use std::str::FromStr;

/// `FEATURE=VALUE`, or a command's name alone. `MODULE.` before it says whose feature it is.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub(super) module: Option<String>,
    pub(super) name: String,
    pub(super) value: Option<String>,
}

impl FromStr for Setting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = text
            .split_once('=')
            .map_or((text, None), |(n, v)| (n, Some(v)));
        let (module, name) = name
            .split_once('.')
            .map_or((None, name), |(m, n)| (Some(m), n));
        if name.trim().is_empty() {
            return Err(Error::input("write FEATURE=VALUE, like Width=2048"));
        }
        Ok(Self {
            module: module.map(|module| module.trim().to_lowercase()),
            name: name.trim().to_owned(),
            value: value.map(|value| value.trim().to_owned()),
        })
    }
}

/// The pixel format that these settings end on.
pub(super) fn asked_format(settings: &[Setting]) -> Option<PixelFormat> {
    let is_format = |setting: &&Setting| setting.name.eq_ignore_ascii_case("PixelFormat");
    settings
        .iter()
        .rfind(is_format)?
        .value
        .as_ref()?
        .parse()
        .ok()
}

/// A feature as it stands.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub(crate) module: &'static str,
    pub(crate) name: String,
    pub(crate) value: Option<String>,
    pub(crate) is_writable: bool,
    /// The range or the choices.
    pub(crate) allows: String,
}

/// The features of one module, and the registers behind them.
pub(super) struct Features<'a> {
    module: &'static str,
    port: Box<dyn Device + 'a>,
    nodes: DefaultNodeStore,
    values: ValueCtxt<DefaultValueStore, CacheSink>,
}

/// Calls a node's method with the three arguments that all of them end on.
macro_rules! ask {
    ($features:expr, $node:ident.$method:ident($($value:expr)?)) => {
        $node.$method($($value,)? &mut $features.port, &$features.nodes, &mut $features.values)
    };
}

/// Applies the settings in their order, each to the first module that has the feature. No value
/// is written unless all names are known.
pub(super) fn apply(modules: &mut [Features], settings: &[Setting]) -> Result<()> {
    let places = settings.iter().map(|setting| locate(modules, setting));
    for (setting, (module, id)) in settings.iter().zip(places.collect::<Result<Vec<_>>>()?) {
        let set = modules[module].set(id, setting.value.as_deref());
        set.map_err(|error| error.about(&setting.name))?;
    }
    Ok(())
}

fn locate(modules: &[Features], setting: &Setting) -> Result<(usize, NodeId)> {
    let is_meant = |(_, features): &(usize, &Features)| {
        setting
            .module
            .as_ref()
            .is_none_or(|module| module == features.module)
    };
    let meant = || modules.iter().enumerate().filter(is_meant);
    if let Some(found) = meant().find_map(|(index, f)| Some((index, f.find(&setting.name)?))) {
        return Ok(found);
    }
    if let Some(module) = setting.module.as_ref().filter(|_| meant().count() == 0) {
        let known: Vec<&str> = modules.iter().map(|features| features.module).collect();
        return Err(Error::input(format!(
            "no module `{module}` has features; these do: {}",
            known.join(" ")
        )));
    }
    let mut names: Vec<&str> = meant().flat_map(|(_, features)| features.names()).collect();
    names.sort_unstable();
    names.dedup();
    Err(Error::input(format!(
        "there is no feature `{}` (--features lists them){}",
        setting.name,
        did_you_mean(&setting.name, names)
    )))
}

impl<'a> Features<'a> {
    pub(super) fn parse(module: &'static str, xml: &str, port: impl Device + 'a) -> Result<Self> {
        // Without a cache, a value is always the device's own.
        let build = || {
            <GenApiBuilder>::default()
                .no_cache()
                .build(&xml)
                .map_err(|e| e.to_string())
        };
        // The parser panics on elements that it does not expect.
        let built = std::panic::catch_unwind(build).unwrap_or(Err("unexpected element".into()));
        let (_, nodes, values) = built.map_err(|cause| {
            Error::device(format!(
                "cannot read the {module}'s feature description: {cause}"
            ))
        })?;
        Ok(Self {
            module,
            port: Box::new(port),
            nodes,
            values,
        })
    }

    pub(super) fn module(&self) -> &'static str {
        self.module
    }

    /// Sets a feature that a device need not have.
    pub(super) fn set_if_present(&mut self, name: &str, value: Option<&str>) -> Result<()> {
        let set = self.exactly(name).map_or(Ok(()), |id| self.set(id, value));
        set.map_err(|error| error.about(name))
    }

    /// An integer's value, or the number behind a choice.
    pub(super) fn number(&mut self, name: &str) -> Option<u64> {
        let id = self.exactly(name)?;
        let value = match id.as_iinteger_kind(&self.nodes) {
            Some(node) => ask!(self, node.value()),
            None => {
                let node = id.as_ienumeration_kind(&self.nodes)?;
                ask!(self, node.current_value())
            }
        };
        value.ok()?.try_into().ok()
    }

    pub(super) fn list(&mut self) -> Vec<Feature> {
        self.offered()
            .into_iter()
            .filter_map(|id| self.read(id))
            .collect()
    }

    fn exactly(&self, name: &str) -> Option<NodeId> {
        self.nodes
            .id_by_name(name)
            .filter(|&id| self.nodes.node_opt(id).is_some())
    }

    fn find(&self, name: &str) -> Option<NodeId> {
        let in_any_case = |id: &NodeId| id.name(&self.nodes).eq_ignore_ascii_case(name);
        self.exactly(name)
            .or_else(|| self.offered().into_iter().find(in_any_case))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.offered().into_iter().map(|id| id.name(&self.nodes))
    }

    /// The features in the device's own menu, without the registers and formulas behind them.
    fn offered(&self) -> Vec<NodeId> {
        let (mut seen, mut open) = (Vec::new(), Vec::from_iter(self.exactly("Root")));
        while let Some(id) = open.pop() {
            if !seen.contains(&id) {
                seen.push(id);
                if let Some(category) = id.as_icategory_kind(&self.nodes) {
                    open.extend(category.nodes(&self.nodes).iter().rev());
                }
            }
        }
        seen.retain(|id| id.as_icategory_kind(&self.nodes).is_none());
        seen
    }

    /// The entries of a choice that the device offers now.
    fn choices(&mut self, id: NodeId) -> Vec<String> {
        let Some(node) = id.as_ienumeration_kind(&self.nodes) else {
            return Vec::new();
        };
        let entries = node.entries(&self.nodes).iter();
        entries
            .filter_map(|entry| entry.as_enum_entry(&self.nodes))
            .filter(|entry| {
                ask!(self, entry.is_implemented()).unwrap_or(true)
                    && ask!(self, entry.is_available()).unwrap_or(true)
            })
            .map(|entry| entry.symbolic().to_owned())
            .collect()
    }

    fn read(&mut self, id: NodeId) -> Option<Feature> {
        let mut allows = self.choices(id).join(" ");
        macro_rules! plain {
            ($node:ident) => {
                (
                    ask!(self, $node.value()).ok().map(|v| v.to_string()),
                    ask!(self, $node.is_writable()),
                )
            };
        }
        let (value, is_writable) = if let Some(node) = id.as_iinteger_kind(&self.nodes) {
            allows = match (ask!(self, node.min()), ask!(self, node.max())) {
                (Ok(low), Ok(high)) if high < i64::MAX => format!("{low} to {high}"),
                (Ok(low @ 0..), _) => format!("whole numbers from {low}"),
                _ => "whole numbers".to_owned(),
            };
            if let Ok(Some(step @ 2..)) = ask!(self, node.inc()) {
                allows += &format!(" in steps of {step}");
            }
            plain!(node)
        } else if let Some(node) = id.as_ifloat_kind(&self.nodes) {
            let limits = ask!(self, node.min()).ok().zip(ask!(self, node.max()).ok());
            if let Some((low, high)) = limits.filter(|(low, high)| high - low < 1e30) {
                allows = format!("{low} to {high} {}", node.unit(&self.nodes).unwrap_or(""));
            }
            plain!(node)
        } else if let Some(node) = id.as_iboolean_kind(&self.nodes) {
            allows = "true false".to_owned();
            plain!(node)
        } else if let Some(node) = id.as_istring_kind(&self.nodes) {
            plain!(node)
        } else if let Some(node) = id.as_ienumeration_kind(&self.nodes) {
            let entry = ask!(self, node.current_entry()).ok();
            let entry = entry.and_then(|entry| entry.as_enum_entry(&self.nodes));
            (
                entry.map(|entry| entry.symbolic().to_owned()),
                ask!(self, node.is_writable()),
            )
        } else {
            let node = id.as_icommand_kind(&self.nodes)?;
            (None, ask!(self, node.is_writable()))
        };
        Some(Feature {
            module: self.module,
            name: id.name(&self.nodes).to_owned(),
            value: value.map(|text| text.trim_end_matches('\0').replace(char::is_control, " ")),
            is_writable: is_writable.unwrap_or(false),
            allows: allows.trim_end().to_owned(),
        })
    }

    fn set(&mut self, id: NodeId, value: Option<&str>) -> Result<()> {
        let feature = self
            .read(id)
            .ok_or_else(|| Error::input("it takes no value"))?;
        if !feature.is_writable {
            return Err(Error::input(
                "it is read-only, or locked by another feature",
            ));
        }
        if let Some(node) = id.as_icommand_kind(&self.nodes) {
            return ask!(self, node.execute()).map_err(refusal);
        }
        let text = value.ok_or_else(|| Error::input("it needs a value, after `=`"))?;
        let choices = self.choices(id);
        let wrong = || {
            let hint = did_you_mean(text, &choices);
            Error::input(format!("it takes {}, not `{text}`{hint}", feature.allows))
        };
        let written = if let Some(node) = id.as_iinteger_kind(&self.nodes) {
            let value = whole_number(text).ok_or_else(wrong)?;
            let low = ask!(self, node.min()).unwrap_or(i64::MIN);
            let high = ask!(self, node.max()).unwrap_or(i64::MAX);
            let step = ask!(self, node.inc()).ok().flatten().unwrap_or(1).max(1);
            if !(low..=high).contains(&value) || value.abs_diff(low) % step.unsigned_abs() != 0 {
                return Err(wrong());
            }
            ask!(self, node.set_value(value))
        } else if let Some(node) = id.as_ifloat_kind(&self.nodes) {
            let value = parse_number(text)?;
            let low = ask!(self, node.min()).unwrap_or(f64::MIN);
            let high = ask!(self, node.max()).unwrap_or(f64::MAX);
            // A formula that falls, as from a period to a rate, turns the limits round.
            if value < low.min(high) || value > low.max(high) {
                return Err(wrong());
            }
            ask!(self, node.set_value(value))
        } else if let Some(node) = id.as_iboolean_kind(&self.nodes) {
            match text.to_lowercase().as_str() {
                "true" | "on" | "yes" | "1" => ask!(self, node.set_value(true)),
                "false" | "off" | "no" | "0" => ask!(self, node.set_value(false)),
                _ => return Err(wrong()),
            }
        } else if let Some(node) = id.as_ienumeration_kind(&self.nodes) {
            let choice = choices
                .iter()
                .find(|choice| choice.eq_ignore_ascii_case(text));
            ask!(self, node.set_entry_by_symbolic(choice.ok_or_else(wrong)?))
        } else {
            let node = id.expect_istring_kind(&self.nodes).map_err(refusal)?;
            ask!(self, node.set_value(text.to_owned()))
        };
        written.map_err(refusal)
    }
}

fn whole_number(text: &str) -> Option<i64> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn refusal(error: GenApiError) -> Error {
    match error {
        GenApiError::Device(cause) => match cause.downcast::<Error>() {
            Ok(ours) => *ours,
            Err(other) => Error::device(other.to_string()),
        },
        other => Error::input(other.to_string()),
    }
}

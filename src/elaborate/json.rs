//! Changes some keys of a JSON object, and keeps the text of all other values as it is.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
pub(super) use serde_json::value::RawValue as Raw;

use crate::error::{Error, Result};

#[derive(Clone, Deserialize, Serialize)]
#[serde(transparent)]
pub(super) struct Object {
    members: BTreeMap<String, Box<Raw>>,
}

fn malformed(error: serde_json::Error) -> Error {
    Error::Invalid(format!("the evidence is malformed: {error}"))
}

impl Object {
    pub(super) fn parse(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(malformed)
    }

    pub(super) fn raw(&self, key: &str) -> Option<&Raw> {
        self.members.get(key).map(Box::as_ref)
    }

    pub(super) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        self.raw(key).map(|raw| serde_json::from_str(raw.get()).map_err(malformed)).transpose()
    }

    pub(super) fn set(&mut self, key: &str, value: &impl Serialize) -> Result<()> {
        let raw = serde_json::value::to_raw_value(value).map_err(malformed)?;
        self.members.insert(key.to_owned(), raw);
        Ok(())
    }

    pub(super) fn to_text(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(self).map_err(malformed)? + "\n")
    }
}

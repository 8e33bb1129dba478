//! `ports`.

use crate::Result;
use crate::cli::messages;
use crate::cli::results::{self, Record, ResultArgs};
use crate::device::link::{Port, clser};
use crate::device::open;

pub(super) fn list(results: &ResultArgs) -> Result<()> {
    let mut ports = open::serial_ports();
    for path in clser::installed() {
        // One broken library must not hide the other ports.
        let described = clser::ports(&path).inspect_err(|error| messages::warning(error));
        for (index, description) in (0..).zip(described.unwrap_or_default()) {
            let library = Some(path.clone());
            ports.push((Port::Clser { library, index }.to_string(), description));
        }
    }
    if ports.is_empty() {
        messages::note(
            "found no ports; if a grabber is installed, set CLSERIALPATH to the folder of its clser library",
        );
    }
    if !results.for_script() {
        let rows: Vec<[String; 2]> = ports.into_iter().map(Into::into).collect();
        return results::print(results::table(&rows));
    }
    ports.into_iter().try_for_each(|(port, description)| {
        let mut record = Record::default();
        results.print(
            record.set("port", port).set("description", description),
            String::new,
        )
    })
}

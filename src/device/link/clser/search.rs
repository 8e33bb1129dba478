//! Where grabbers keep their `clser` libraries.

use crate::{Error, Result};
use std::env;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The libraries in the folders of `$CLSERIALPATH` if that is set, or else in the usual places.
pub(crate) fn installed() -> Vec<PathBuf> {
    let folders = match env::var_os("CLSERIALPATH").filter(|list| !list.is_empty()) {
        Some(list) => env::split_paths(&list).map(|folder| (folder, 1)).collect(),
        None => usual_folders(),
    };
    let mut libraries: Vec<PathBuf> = Vec::new();
    for (folder, depth) in folders {
        let entries = WalkDir::new(folder).max_depth(depth).sort_by_file_name();
        for path in entries.into_iter().flatten().map(|entry| entry.into_path()) {
            // `libclser.so` and `libclser.so.1` are one library.
            let is_it = |seen| same_file::is_same_file(seen, &path).unwrap_or(false);
            if is_library(&path) && !libraries.iter().any(is_it) {
                libraries.push(path);
            }
        }
    }
    libraries
}

/// The library that is meant: the file itself, an installed one of that name, or the only one.
pub(super) fn choose(named: Option<&Path>) -> Result<PathBuf> {
    if let Some(named) = named {
        let has_name = |path: &PathBuf| path.file_name() == Some(named.as_os_str());
        let found = (!named.exists()).then(|| installed().into_iter().find(has_name));
        return Ok(found.flatten().unwrap_or_else(|| named.to_owned()));
    }
    match &installed()[..] {
        [] => Err(Error::device(
            "found no grabber's clser library; name it as clser:LIBRARY, or set CLSERIALPATH to its folder",
        )),
        [only] => Ok(only.clone()),
        several => {
            let port = |path: &PathBuf| format!("clser:{}", path.display());
            let ports: Vec<String> = several.iter().map(port).collect();
            Err(Error::input(format!(
                "several grabbers' libraries are installed; choose {}",
                ports.join(" or ")
            )))
        }
    }
}

fn is_library(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_lowercase();
    let unversioned =
        name.trim_end_matches(|letter: char| letter == '.' || letter.is_ascii_digit());
    name.contains("clser") && unversioned.ends_with(env::consts::DLL_SUFFIX) && path.is_file()
}

/// Each folder with the depth to search it to.
#[cfg(not(windows))]
fn usual_folders() -> Vec<(PathBuf, usize)> {
    let loader = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let flat = env::split_paths(&loader)
        .filter(|folder| folder.is_absolute())
        .chain(["/usr/local/lib", "/usr/lib", "/usr/lib64"].map(PathBuf::from))
        .chain([format!("/usr/lib/{}-linux-gnu", env::consts::ARCH).into()]);
    let makers = ["euresys", "Basler", "pylon", "SiliconSoftware"];
    let deep = makers.map(|maker| (Path::new("/opt").join(maker), 5));
    flat.map(|folder| (folder, 1)).chain(deep).collect()
}

#[cfg(windows)]
fn usual_folders() -> Vec<(PathBuf, usize)> {
    let registered = winreg::RegKey::predef(winreg::enums::HKEY_LOCAL_MACHINE)
        .open_subkey(r"SOFTWARE\cameralink")
        .and_then(|key| key.get_value::<String, _>("CLSERIALPATH"));
    // Older grabbers install into the system folder.
    let system = env::var_os("SystemRoot").map(|root| Path::new(&root).join("System32"));
    let folders = registered.ok().map(PathBuf::from).into_iter().chain(system);
    folders.map(|folder| (folder, 1)).collect()
}

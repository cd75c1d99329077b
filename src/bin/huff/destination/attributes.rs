//! The owner, mode and times that an output takes from its source.

use std::fs::{File, FileTimes, Metadata};

/// Failures are passed over: some file systems have no owners or modes, and the data is whole without them.
pub fn copy(model: &Metadata, file: &File) {
    #[cfg(unix)]
    let permissions = {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let has_group = fchown(file, Some(model.uid()), Some(model.gid()))
            .or_else(|_| fchown(file, None, Some(model.gid())))
            .is_ok();
        // What the model allows its own group is not meant for another.
        PermissionsExt::from_mode(model.mode() & if has_group { 0o777 } else { 0o707 })
    };
    #[cfg(not(unix))]
    let permissions = model.permissions();
    if let (Ok(modified), Ok(accessed)) = (model.modified(), model.accessed()) {
        let _ = file.set_times(FileTimes::new().set_modified(modified).set_accessed(accessed));
    }
    let _ = file.set_permissions(permissions);
}

//! The check that keeps an output file from destroying the input.

use std::path::Path;

use same_file::Handle;

use crate::error::{Error, Result};

/// An output file must not be the input, whatever name or redirection that came by.
pub fn refuse_to_overwrite(output: &Path, input: Option<&Path>) -> Result<()> {
    // Opening a pipe just to compare it could block, or cost its writer the data.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input =
        input.filter(|&path| path != Path::new("-")).map_or_else(|| Handle::stdin().ok(), handle);
    if input.is_some() && input == handle(output) {
        return Err(Error::Usage(format!(
            "writing {} would overwrite the input",
            output.display()
        )));
    }
    Ok(())
}

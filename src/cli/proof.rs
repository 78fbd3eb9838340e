//! The file of `solve --proof`.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use super::choices::Choices;
use crate::error::{Error, Result, shown};
use crate::fast::{Claim, Resources, prove};
use crate::problem::Problem;
use crate::problem::export::{Aim, Objective};
use crate::run::{Flow, note};

/// It is emptied at once, so that no earlier proof can pass for this run's. It is removed unless it
/// gets a whole proof.
pub struct ProofFile<'a> {
    path: &'a Path,
    file: File,
    is_whole: bool,
}

impl<'a> ProofFile<'a> {
    pub fn create(path: &'a Path) -> Result<Self> {
        Ok(Self { path, file: File::create(path).map_err(Self::failure(path))?, is_whole: false })
    }

    /// Proves that there is no `solution`, or that this is one. With an `aim`, it is proved the best.
    pub fn write(
        mut self,
        (written, choices): (&Problem, &Choices),
        aim: Option<Aim>,
        solution: Option<&[usize]>,
        resources: &Resources,
    ) -> Result<Flow> {
        let problem = choices.stated(written)?;
        let costs = Objective::stated(&problem, aim).map(|objective| objective.to_minimize());
        let places = solution
            .map(|options| Vec::from_iter(options.iter().map(|&it| written.option_number(it) - 1)));
        let claim = match &places {
            Some(places) if aim.is_some() => Claim::Cheapest(places),
            Some(places) => Claim::Solution(places),
            None => Claim::NoSolution,
        };
        let mut out = BufWriter::with_capacity(1 << 16, &self.file);
        let flow = prove((&problem, costs.as_ref()), claim, resources, &mut out);
        let flow =
            flow.and_then(|flow| out.flush().map(|()| flow)).map_err(Self::failure(self.path))?;
        drop(out);
        self.is_whole = flow.is_ok();
        if self.is_whole {
            let usual = Objective::stated(&problem, None).map(|objective| objective.aim);
            let aim = aim
                .filter(|&aim| Some(aim) != usual)
                .map_or("", |aim| if aim == Aim::Most { " --maximize" } else { " --cheapest" });
            let same = if problem.item_count() - written.item_count()
                > usize::from(!written.dropped.is_empty())
            {
                ", with the same choices"
            } else {
                ""
            };
            note(format_args!(
                "dance: `veripb` checks {} against the output of `dance convert --to opb{aim}`{same}",
                shown(self.path)
            ));
        }
        Ok(flow)
    }

    fn failure(path: &Path) -> impl FnOnce(std::io::Error) -> Error {
        Error::io(format!("cannot write {}", shown(path)))
    }
}

impl Drop for ProofFile<'_> {
    /// A link or a device stays.
    fn drop(&mut self) {
        if !self.is_whole {
            _ = self.file.set_len(0);
            if fs::symlink_metadata(self.path).is_ok_and(|it| it.is_file()) {
                _ = fs::remove_file(self.path);
            }
        }
    }
}

//! From the relaxation to a solution in which every choice is made.
//!
//! The relaxation leaves few choices split. Dives on the warm LP settle them, and CBC is called only where that
//! leaves a gap: first on the most doubtful choices, then on all that their regrets do not rule out.

use rustc_hash::FxHashMap;

use super::dive::dive_from_the_end;
use super::neighbourhood::Neighbourhood;
use super::{Control, Failure, Label, Problem, Relaxation, Solution};

/// How many choices a quick call to CBC may change.
const QUICK_CHOICES: usize = 120;
const QUICK_WORK: usize = 600_000;
const PROOF_WORK: usize = 1_500_000;

/// A gap counts as reached up to this factor, so that rounding does not call for another search.
const NEARLY: f64 = 1.01;

/// Gaps in money.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Above this gap a quick search for a better solution is worth its time.
    pub improve_above: f64,
    /// Above this gap the whole problem is searched, if it has binaries.
    pub prove_to: f64,
}

/// What the search of one problem came to, as a start for that of a similar one.
#[derive(Clone, Debug, Default)]
pub struct Searched {
    /// By choice: the number of its option.
    options: FxHashMap<Label, usize>,
    /// How far it lay above the relaxation.
    loss: f64,
    /// The gap at which that search was content.
    aim: f64,
}

impl Searched {
    fn picks(&self, problem: &Problem) -> Option<Vec<usize>> {
        problem.choices.iter().map(|choice| choice.option_numbered(*self.options.get(&choice.label)?)).collect()
    }
}

pub struct Found {
    pub solution: Solution,
    pub bound: f64,
    /// What cut the search short, after it had a solution.
    pub stop: Option<Failure>,
    /// The search of the whole problem used up its work, and found nothing better.
    pub exhausted: bool,
    /// Empty unless the quick search was made, or had no need to be made again.
    pub searched: Searched,
}

impl Found {
    fn is_beyond(&self, gap: f64) -> bool {
        self.solution.objective - self.bound > NEARLY * gap
    }

    /// Takes the best solution with these options, if it is better. Returns its objective.
    pub(super) fn try_picks(
        &mut self,
        relaxation: &mut Relaxation,
        picks: &[usize],
        control: &Control,
    ) -> Result<f64, Failure> {
        picks.iter().enumerate().for_each(|(choice, &option)| relaxation.pick(choice, Some(option)));
        let solution = relaxation.solve(control)?;
        let objective = solution.objective;
        if objective < self.solution.objective {
            self.solution = solution;
        }
        Ok(objective)
    }
}

/// Searches for something better than `solution`. `root` is the solution of `relaxation` with no choice held.
pub fn improve(
    relaxation: &mut Relaxation,
    root: &Solution,
    solution: Solution,
    (effort, earlier): (Effort, &Searched),
    control: &Control,
) -> Found {
    let problem = relaxation.problem;
    let mut found = Found { solution, bound: root.bound, stop: None, exhausted: false, searched: Searched::default() };
    let is_searched = found.is_beyond(effort.improve_above);
    if is_searched {
        found.stop = search_quickly(relaxation, root, &mut found, (effort.improve_above, earlier), control).err();
    }
    let binary = problem.choices.iter().any(|choice| choice.binary);
    if found.stop.is_none() && binary && found.is_beyond(effort.prove_to) {
        let before = found.solution.objective;
        let all = Neighbourhood { most_choices: usize::MAX, work: PROOF_WORK, absolute_gap: effort.prove_to };
        found.stop = all.search(relaxation, root, &mut found, control).err();
        found.exhausted = found.is_beyond(effort.prove_to) && before - found.solution.objective < effort.prove_to;
    }
    if is_searched && found.stop.is_none() {
        let picks = problem.choices.iter().zip(found.solution.picks(problem));
        let options = picks.map(|(choice, pick)| (choice.label, choice.numbers[pick])).collect();
        found.searched = Searched { options, loss: found.solution.objective - root.bound, aim: effort.improve_above };
    }
    // Numerical trouble in an attempt to improve leaves a good solution standing.
    found.stop = found.stop.filter(|stop| matches!(stop, Failure::Interrupted | Failure::TimeLimit));
    found.bound = found.bound.min(found.solution.objective);
    found
}

fn search_quickly(
    relaxation: &mut Relaxation,
    root: &Solution,
    found: &mut Found,
    (absolute_gap, earlier): (f64, &Searched),
    control: &Control,
) -> Result<(), Failure> {
    dive_from_the_end(relaxation, root, found, control)?;
    if let Some(picks) = earlier.picks(relaxation.problem).filter(|_| found.is_beyond(absolute_gap)) {
        let objective = match found.try_picks(relaxation, &picks, control) {
            Err(Failure::Numerical(_)) => f64::INFINITY,
            tried => tried?,
        };
        // Where the earlier result fits as well as it did, the same search would only find it again.
        if (objective - root.bound - earlier.loss).abs() < absolute_gap
            && objective < found.solution.objective + absolute_gap
            && earlier.aim < 2.0 * absolute_gap
        {
            return Ok(());
        }
    }
    if !found.is_beyond(absolute_gap) {
        return Ok(());
    }
    let quick = Neighbourhood { most_choices: QUICK_CHOICES, work: QUICK_WORK, absolute_gap };
    quick.search(relaxation, root, found, control)
}

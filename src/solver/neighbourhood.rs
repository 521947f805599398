//! CBC on the solutions that differ from a known one in some doubtful choices.

use super::dive::WHOLE;
use super::matrix::Matrix;
use super::search::Found;
use super::{Control, Failure, Problem, Relaxation, Solution, cbc};

/// With fewer, CBC spends its time on the first LP and hardly ever finds anything.
const FEWEST_NODES: usize = 10;

pub(super) struct Neighbourhood {
    pub most_choices: usize,
    /// Nodes times rows and columns that CBC may spend. Unlike seconds, this gives the same result each run.
    pub work: usize,
    pub absolute_gap: f64,
}

/// A binary column, and the choice and option that it stands for.
type Binary = (usize, usize, usize);

impl Neighbourhood {
    /// Keeps CBC's solution if that is better. `root` is the solution of `relaxation` with no choice held.
    pub fn search(
        &self,
        relaxation: &mut Relaxation,
        root: &Solution,
        found: &mut Found,
        control: &Control,
    ) -> Result<(), Failure> {
        let problem = relaxation.problem;
        let mut picks = found.solution.picks(problem);
        let gap = found.solution.objective - root.bound;
        let mut open = doubtful(problem, root, &picks, gap);
        let complete = open.len() <= self.most_choices;
        open.truncate(self.most_choices);

        // An option whose regret is above the gap is in no better solution.
        let mut options: Vec<Vec<usize>> = picks.iter().map(|&pick| vec![pick]).collect();
        for choice in open {
            let regrets = root.regrets[problem.choices[choice].places()].iter().enumerate();
            options[choice] = regrets
                .filter(|&(option, &regret)| option == picks[choice] || regret < gap)
                .map(|taken| taken.0)
                .collect();
        }
        let (matrix, binaries) = matrix(relaxation, &found.solution, &options, complete);
        let size = (matrix.row_lower.len() + matrix.costs.len()).max(1000);
        let (absolute_gap, nodes) = (self.absolute_gap, self.work / size);
        if binaries.is_empty() || nodes < FEWEST_NODES || !matrix.is_sane() {
            return Ok(());
        }

        let cutoff = found.solution.objective - problem.constant - absolute_gap / 2.0;
        let integers = binaries.iter().map(|binary| binary.0).collect();
        let answer = cbc::solve(matrix, integers, cbc::Goal { cutoff, absolute_gap, nodes }, control)?;
        if complete {
            found.bound = found.bound.max(answer.bound + problem.constant);
        }
        if let Some(values) = answer.values {
            for &(_, choice, option) in binaries.iter().filter(|binary| values[binary.0] > 0.5) {
                picks[choice] = option;
            }
            // CBC's work is kept even if it ran into the time limit.
            found.try_picks(relaxation, &picks, &Control { deadline: None, ..*control })?;
        }
        control.check()
    }
}

/// The MIP in which each choice has these options, and its binaries. Unless it is to be `complete`, a choice with one
/// option has only the weights that are known to matter.
fn matrix(relaxation: &Relaxation, known: &Solution, options: &[Vec<usize>], complete: bool) -> (Matrix, Vec<Binary>) {
    let (problem, whole) = (relaxation.problem, &relaxation.whole);
    let mut matrix = Matrix::with_rows(problem, &relaxation.working.rows_and_their_kin(problem));
    let mut binaries = Vec::new();
    for (choice, options) in problem.choices.iter().zip(options) {
        for &option in options {
            let link = (options.len() > 1).then(|| {
                let link = matrix.push_row(0.0, 0.0);
                binaries.push((matrix.push_column((0.0, 1.0, 0.0), [], Some((link, -1.0))), choice.index, option));
                (link, 1.0)
            });
            let is_wanted = |&weight: &usize| {
                link.is_some() || complete || known.values[weight] > 0.0 || relaxation.working.columns[weight].is_some()
            };
            for weight in choice.options[option].clone().filter(is_wanted) {
                let entries = whole.weight_entries(choice.index, option, weight);
                matrix.push_column((0.0, 1.0, problem.costs[weight]), entries, link);
            }
        }
    }
    for plain in &problem.plain {
        let entries = whole.by_column.of(plain.column).iter().copied();
        matrix.push_column((plain.lower, plain.upper, problem.costs[plain.column]), entries, None);
    }
    (matrix, binaries)
}

/// The choices that a better solution might make otherwise, the likeliest first.
fn doubtful(problem: &Problem, root: &Solution, picks: &[usize], gap: f64) -> Vec<usize> {
    let mut doubts = Vec::new();
    for (choice, &pick) in problem.choices.iter().zip(picks) {
        let regrets = &root.regrets[choice.places()];
        let others = regrets.iter().enumerate().filter(|&(option, _)| option != pick);
        let least = others.map(|(_, &regret)| regret).fold(f64::MAX, f64::min);
        let is_split = root.leading(choice).1 < WHOLE;
        doubts.extend((least < gap).then_some((choice.index, if is_split { -gap } else { least - regrets[pick] })));
    }
    doubts.sort_by(|one, other| one.1.total_cmp(&other.1));
    doubts.into_iter().map(|doubt| doubt.0).collect()
}

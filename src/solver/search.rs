//! From the relaxation to a solution in which every choice is made.
//!
//! The relaxation leaves few choices split. Dives on the warm LP settle them, and CBC is called only where that
//! leaves a gap: first on the most doubtful choices, then on all that the reduced costs do not rule out.

use super::dive::{WHOLE, dive_from_the_end};
use super::matrix::Matrix;
use super::{Control, Failure, Relaxation, Solution, cbc};

/// How many choices the first call to CBC may change.
const NEIGHBOURHOOD: usize = 120;

/// Nodes times rows and columns that each call to CBC may spend. Unlike seconds, this gives the same result each run.
const NEIGHBOURHOOD_WORK: usize = 600_000;
const PROOF_WORK: usize = 1_500_000;

/// Gaps in money.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Above this gap a quick search for a better solution is worth its time.
    pub improve_above: f64,
    /// Above this gap the whole problem is searched, if it has binaries.
    pub prove_to: f64,
}

pub struct Found {
    pub solution: Solution,
    pub bound: f64,
    /// What cut the search short, after it had a solution.
    pub stop: Option<Failure>,
    /// The search of the whole problem used up its work, and found nothing better.
    pub exhausted: bool,
}

/// Searches for something better than `solution`. `root` is the solution of `relaxation` with no choice held.
pub fn improve(
    relaxation: &mut Relaxation,
    root: &Solution,
    solution: Solution,
    effort: Effort,
    control: &Control,
) -> Found {
    let mut found = Found { solution, bound: root.bound, stop: None, exhausted: false };

    let gap = |found: &Found| found.solution.objective - found.bound;
    if gap(&found) > effort.improve_above {
        found.stop = dive_from_the_end(relaxation, root, &mut found, control).err();
    }
    if found.stop.is_none() && gap(&found) > effort.improve_above {
        let goal = (NEIGHBOURHOOD, NEIGHBOURHOOD_WORK, effort.improve_above);
        found.stop = branch(relaxation, root, &mut found, goal, control).err();
    }
    let binary = relaxation.problem.choices.iter().any(|choice| choice.binary);
    if found.stop.is_none() && binary && gap(&found) > effort.prove_to {
        let before = found.solution.objective;
        found.stop = branch(relaxation, root, &mut found, (usize::MAX, PROOF_WORK, effort.prove_to), control).err();
        found.exhausted = gap(&found) > 1.01 * effort.prove_to && before - found.solution.objective < effort.prove_to;
    }
    // Numerical trouble in an attempt to improve leaves a good solution standing.
    found.stop = found.stop.filter(|stop| matches!(stop, Failure::Interrupted | Failure::TimeLimit));
    found.bound = found.bound.min(found.solution.objective);
    found
}

/// The least reduced cost of each option: taking the option costs at least that much more than the relaxation.
fn regrets(relaxation: &Relaxation, root: &Solution) -> Vec<Vec<f64>> {
    let least =
        |columns: &std::ops::Range<usize>| root.reduced_costs[columns.clone()].iter().copied().fold(f64::MAX, f64::min);
    let of_choice = |choice: &super::Choice| {
        let regrets: Vec<f64> = choice.options.iter().map(least).collect();
        // A weight at its upper bound has a negative reduced cost, which belongs to the whole choice.
        let lowest = regrets.iter().copied().fold(0.0, f64::min);
        regrets.iter().map(|regret| regret - lowest).collect()
    };
    relaxation.problem.choices.iter().map(of_choice).collect()
}

/// Lets CBC change up to `most` choices, and keeps its solution if that is better.
fn branch(
    relaxation: &mut Relaxation,
    root: &Solution,
    found: &mut Found,
    (most, work, absolute_gap): (usize, usize, f64),
    control: &Control,
) -> Result<(), Failure> {
    let problem = relaxation.problem;
    let gap = found.solution.objective - root.bound;
    let regrets = regrets(relaxation, root);
    let mut picks: Vec<usize> = problem.choices.iter().map(|choice| found.solution.leading(choice).0).collect();
    let doubt = |choice: usize| {
        let others = regrets[choice].iter().enumerate().filter(|&(option, _)| option != picks[choice]);
        let split = root.leading(&problem.choices[choice]).1 < WHOLE;
        let least = others.map(|(_, &regret)| regret).fold(f64::MAX, f64::min);
        (if split { -gap } else { least - regrets[choice][picks[choice]] }, least)
    };
    let mut open: Vec<(usize, f64)> = (0..picks.len())
        .map(|choice| (choice, doubt(choice)))
        .filter(|(_, doubt)| doubt.1 < gap)
        .map(|(choice, doubt)| (choice, doubt.0))
        .collect();
    open.sort_by(|one, other| one.1.total_cmp(&other.1));
    let complete = open.len() <= most;
    let mut is_open = vec![false; picks.len()];
    open.iter().take(most).for_each(|&(choice, _)| is_open[choice] = true);

    let mut matrix = Matrix::with_rows(problem, &relaxation.working_rows());
    let mut in_choice = vec![false; problem.columns.len()];
    let mut binaries = Vec::new();
    let copy = |matrix: &mut Matrix, column: usize, link: Option<usize>| {
        let data = &problem.columns[column];
        matrix.push_column(
            (data.lower, data.upper, data.cost),
            relaxation.by_column.of(column),
            link.map(|row| (row, 1.0)),
        );
    };
    for (index, choice) in problem.choices.iter().enumerate() {
        for (option, columns) in choice.options.iter().enumerate() {
            in_choice[columns.clone()].fill(true);
            if is_open[index] && (option == picks[index] || regrets[index][option] < gap) {
                let link = matrix.push_row(0.0, 0.0);
                binaries.push((matrix.push_column((0.0, 1.0, 0.0), &[], Some((link, -1.0))), index, option));
                columns.clone().for_each(|column| copy(&mut matrix, column, Some(link)));
            } else if option == picks[index] {
                let wanted = |&column: &usize| {
                    complete || relaxation.columns[column].is_some() || found.solution.values[column] > 0.0
                };
                columns.clone().filter(wanted).for_each(|column| copy(&mut matrix, column, None));
            }
        }
    }
    (0..in_choice.len()).filter(|&column| !in_choice[column]).for_each(|column| copy(&mut matrix, column, None));
    if binaries.is_empty() || !matrix.is_sane() {
        return Ok(());
    }

    let nodes = work / (matrix.row_lower.len() + matrix.costs.len()).max(1000);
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
        picks.iter().enumerate().for_each(|(choice, &option)| relaxation.pick(choice, Some(option)));
        // CBC's work is kept even if it ran into the time limit.
        let solution = relaxation.solve(&Control { deadline: None, ..*control })?;
        if solution.objective < found.solution.objective {
            found.solution = solution;
        }
    }
    control.check()
}

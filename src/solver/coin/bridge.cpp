// Clp and CBC for Rust. Their own C interfaces cannot be stopped, and CBC's takes a lock on the whole process.
// The structs mirror those of mod.rs, clp.rs and cbc.rs. No exception leaves this file.

#include <algorithm>
#include <cstdint>

#include "CbcEventHandler.hpp"
#include "CbcModel.hpp"
#include "CglFlowCover.hpp"
#include "CglGomory.hpp"
#include "CglMixedIntegerRounding2.hpp"
#include "ClpEventHandler.hpp"
#include "ClpSimplex.hpp"
#include "ClpSolve.hpp"
#include "OsiClpSolverInterface.hpp"

struct Arrays {
  int columns, rows;
  const int *starts, *indices;
  const double *values, *column_lower, *column_upper, *costs, *row_lower, *row_upper;
  // Columns first, then rows; or null.
  const unsigned char *basis;
};

struct Watch {
  bool (*must_stop)(const void *);
  const void *control;
  std::uint64_t pivots;
  bool stopped;

  bool is_up() { return stopped = stopped || must_stop(control); }
};

struct Goal {
  double cutoff, absolute_gap;
  std::uint64_t pivots;
  bool cuts;
};

namespace {

const int FAILED = -1;

// CBC copies the LP and its handler many times; all copies share one watch.
struct PivotHandler : ClpEventHandler {
  Watch *watch;
  explicit PivotHandler(Watch *watch) : watch(watch) {}
  ClpEventHandler *clone() const override { return new PivotHandler(*this); }
  int event(Event which) override {
    const int GO_ON = -1, STOP = 0;
    if (which != endOfIteration) return GO_ON;
    watch->pivots++;
    return watch->is_up() ? STOP : GO_ON;
  }
};

struct NodeHandler : CbcEventHandler {
  Watch *watch;
  std::uint64_t most_pivots;
  NodeHandler(Watch *watch, std::uint64_t most_pivots) : watch(watch), most_pivots(most_pivots) {}
  CbcEventHandler *clone() const override { return new NodeHandler(*this); }
  CbcAction event(CbcEvent which) override {
    if (which != node) return noAction;
    // A node costs about as much again as this many pivots.
    watch->pivots += 10;
    return watch->is_up() || watch->pivots > most_pivots ? stop : noAction;
  }
};

void load(ClpSimplex &model, const Arrays &from, Watch *watch) {
  const int AUTOMATIC_PERTURBATION = 50;
  model.setLogLevel(0);
  model.setPerturbation(AUTOMATIC_PERTURBATION);
  model.loadProblem(from.columns, from.rows, from.starts, from.indices, from.values, from.column_lower,
                    from.column_upper, from.costs, from.row_lower, from.row_upper);
  if (from.basis) {
    // The problems are built well scaled, and Clp's own scaling slows a warm start severalfold.
    model.scaling(0);
    model.copyinStatus(from.basis);
  }
  PivotHandler handler(watch);
  model.passInEventHandler(&handler);
}

void barrier(ClpSimplex &model) {
  const int SIGNAL_HANDLING = 2, LEAVE_ALONE = 1;
  ClpSolve options;
  options.setSolveType(ClpSolve::useBarrier);
  options.setSpecialOption(SIGNAL_HANDLING, LEAVE_ALONE);
  model.initialSolve(options);
}

}  // namespace

extern "C" {

// `method` is 0 for the dual simplex, 1 for the primal and 2 for the barrier. Returns Clp's status.
int headrace_lp(const Arrays *arrays, int method, Watch *watch, double *values, double *duals,
                unsigned char *basis) try {
  const unsigned char STATUS_BITS = 7;
  ClpSimplex model;
  load(model, *arrays, watch);
  if (method == 2) barrier(model);
  if (!watch->stopped) method == 1 ? model.primal() : model.dual();
  // These mean optimal only when scaled, or with troublesome columns set aside.
  const bool is_doubtful = model.secondaryStatus() >= 2 && model.secondaryStatus() <= 5;
  if (!watch->stopped && (model.status() != 0 || is_doubtful)) {
    model.scaling(0);
    model.primal();
  }
  if (watch->stopped) return FAILED;
  std::copy_n(model.primalColumnSolution(), arrays->columns, values);
  std::copy_n(model.dualRowSolution(), arrays->rows, duals);
  for (int place = 0; model.statusArray() && place < arrays->columns + arrays->rows; place++) {
    basis[place] = model.statusArray()[place] & STATUS_BITS;
  }
  return model.status();
} catch (...) {
  return FAILED;
}

// Returns whether `values` holds a solution. `bound` is left as it is unless CBC's can be believed.
bool headrace_mip(const Arrays *arrays, const int *integers, int count, const Goal *goal, Watch *watch,
                  double *values, double *bound) try {
  ClpSimplex lp;
  load(lp, *arrays, watch);
  lp.dual();
  if (lp.status() != 0 && !watch->stopped) lp.primal();
  if (lp.status() != 0) return false;
  if (lp.objectiveValue() >= goal->cutoff) {
    *bound = goal->cutoff;
    return false;
  }
  OsiClpSolverInterface solver(&lp);
  solver.setInteger(integers, count);
  solver.setHintParam(OsiDoReducePrint, true, OsiHintTry);
  solver.setHintParam(OsiDoScale, false, OsiHintTry);
  solver.setWarmStart(nullptr);
  CbcModel model(solver);
  model.setLogLevel(0);
  model.solver()->messageHandler()->setLogLevel(0);
  NodeHandler handler(watch, watch->pivots + goal->pivots);
  model.passInEventHandler(&handler);
  model.setCutoff(std::min(goal->cutoff, model.getCutoff()));
  model.setAllowableGap(goal->absolute_gap);
  model.setCutoffIncrement(goal->absolute_gap / 2);
  // With a good cutoff, heuristics and deep cuts cost more than they save. Strong branching pays.
  model.setNumberStrong(5);
  model.setNumberBeforeTrust(2);
  CglGomory gomory;
  CglMixedIntegerRounding2 rounding;
  CglFlowCover flow;
  if (goal->cuts) {
    const int ROOT_ONLY = -99;
    model.addCutGenerator(&gomory, ROOT_ONLY);
    model.addCutGenerator(&rounding, ROOT_ONLY);
    model.addCutGenerator(&flow, ROOT_ONLY);
  }
  model.setMaximumCutPassesAtRoot(goal->cuts ? 5 : 0);
  model.branchAndBound();
  const double *best = model.bestSolution();
  if (!watch->stopped && !model.isAbandoned()) {
    // What CBC prunes lies above the cutoff, or within the gap of its solution.
    const double pruned = best ? std::min(goal->cutoff, model.getObjValue() - goal->absolute_gap) : goal->cutoff;
    *bound = model.status() == 0 ? pruned : std::min(pruned, model.getBestPossibleObjValue());
  }
  if (best) std::copy_n(best, arrays->columns, values);
  return best != nullptr;
} catch (...) {
  return false;
}
}

// What Clp's own C interface lacks: a call after each pivot, and a wall that no exception passes.

#include <memory>

#include "ClpEventHandler.hpp"
#include "ClpPresolve.hpp"
#include "ClpSimplex.hpp"

// Mirrors `Call` in clp.rs.
struct Call {
    int columns, rows;
    const int *starts, *indices;
    const double *values, *lower, *upper, *costs, *bounds;
    bool is_warm, presolves;
    unsigned char *status;
    double *point;
    bool (*goes_on)(const void *);
    const void *context;
};

namespace {

const int THROWN = -1;
const int PERTURB_AT_ONCE = 50;
const double TOLERANCE = 1e-9;

struct Watch : ClpEventHandler {
    const Call *call;
    explicit Watch(const Call *call) : call(call) {}
    ClpEventHandler *clone() const override { return new Watch(*this); }
    int event(Event kind) override {
        const int GO_ON = -1, STOP = 0;
        return kind != endOfIteration || call->goes_on(call->context) ? GO_ON : STOP;
    }
};

void pivot(ClpSimplex &model, const Watch &watch) {
    model.passInEventHandler(&watch);
    model.setPerturbation(PERTURB_AT_ONCE);
    model.setPrimalTolerance(TOLERANCE);
    model.dual();
}

int solve(const Call &call) {
    const Watch watch(&call);
    ClpSimplex model;
    model.setLogLevel(0);
    model.loadProblem(call.columns, call.rows, call.starts, call.indices, call.values, call.lower,
                      call.upper, call.costs, nullptr, call.bounds);
    if (call.is_warm) model.copyinStatus(call.status);
    if (call.presolves) {
        ClpPresolve presolve;
        std::unique_ptr<ClpSimplex> smaller(presolve.presolvedModel(model, TOLERANCE, false));
        if (smaller) {
            pivot(*smaller, watch);
            if (!smaller->isProvenOptimal()) return smaller->status();
            presolve.postsolve(true);
        }
    }
    pivot(model, watch);
    for (int column = 0; column < call.columns; column++) {
        call.point[column] = model.primalColumnSolution()[column];
        call.status[column] = model.getColumnStatus(column);
    }
    for (int row = 0; row < call.rows; row++) call.status[call.columns + row] = model.getRowStatus(row);
    return model.status();
}

}  // namespace

extern "C" int simatrix_clp_solve(const Call *call) noexcept {
    try {
        return solve(*call);
    } catch (...) {
        return THROWN;
    }
}

//! Timing budgets.

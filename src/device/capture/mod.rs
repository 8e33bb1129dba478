//! Sources of lines, and the queue behind them.

/** Backtests: how often a task would have woken over a past range. They store nothing and call no route. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.backtest;

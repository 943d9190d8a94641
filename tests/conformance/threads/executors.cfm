<cfscript>
// Java's executors and completable futures, with components as their functions.
include "../support/probe.cfm";

function as(kind, action) { return createDynamicProxy(new Task(action), [kind]); }
function callable(action) { return as("java.util.concurrent.Callable", action); }
function supplier(action) { return as("java.util.function.Supplier", action); }
function mapper(action) { return as("java.util.function.Function", action); }
executors = createObject("java", "java.util.concurrent.Executors");
futures = createObject("java", "java.util.concurrent.CompletableFuture");
units = createObject("java", "java.util.concurrent.TimeUnit");

one("one thread keeps the order", () => {
	var pool = executors.newFixedThreadPool(1);
	var order = [];
	[30, 1, 10].each((pause) => pool.submit(callable(() => { sleep(pause); order.append(pause); })));
	pool.shutdown();
	return [pool.awaitTermination(1, units.MINUTES), order, pool.getCompletedTaskCount(), pool.getLargestPoolSize()];
});
one("after shutdown", () => { var pool = executors.newCachedThreadPool(); pool.shutdown(); pool.submit(callable(() => 1)); });
one("cancelling leaves the thread to the next task", () => {
	var pool = executors.newFixedThreadPool(1);
	var started = futures.init();
	var slow = pool.submit(callable(() => { started.complete(true); sleep(60000); }));
	var next = pool.submit(callable(() => "next"));
	started.get();
	var outcome = [slow.cancel(true), slow.isCancelled(), next.get(30, units.SECONDS)];
	pool.shutdown();
	return outcome;
});
one("delays and repeats", () => {
	var pool = executors.newScheduledThreadPool(1);
	var ticks = [];
	var distant = pool.schedule(callable(() => 1), 1, units.HOURS);
	var ticker = pool.scheduleAtFixedRate(as("java.lang.Runnable", () => { if (ticks.append(1).len() == 3) throw(message = "enough"); }), 0, 1, units.MILLISECONDS);
	while (!ticker.isDone()) sleep(1);
	return [ticks.len(), distant.isDone(), pool.shutdownNow().size()];
});
one("stages", () => futures.supplyAsync(supplier(() => 2)).thenApply(mapper((first) => first * 10)).thenApplyAsync(mapper((first) => first + 1)).get());
failed = futures.supplyAsync(supplier(() => { throw(type = "Broken", message = "no luck"); })).thenApply(mapper((first) => "skipped"));
one("get of a failure", () => failed.get());
one("join of a failure", () => failed.join());
one("recovery", () => failed.exceptionally(mapper((first) => first.getMessage() contains "no luck")).get());
one("time-out", () => futures.init().get(1, units.MILLISECONDS));
one("default", () => futures.init().completeOnTimeout("late", 1, units.MILLISECONDS).get());
one("units", () => [units.DAYS.toHours(2), units.SECONDS.convert(1999, units.MILLISECONDS), units.HOURS.name()]);
</cfscript>

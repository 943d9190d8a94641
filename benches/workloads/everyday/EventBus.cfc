component {
	variables.listeners = {};
	variables.delivered = 0;

	public EventBus function on(required string name, required function listener, numeric priority = 0) {
		param name="variables.listeners.#arguments.name#" default=[];
		variables.listeners[arguments.name].append({ run: arguments.listener, priority: arguments.priority });
		variables.listeners[arguments.name].sort((a, b) => b.priority - a.priority);
		return this;
	}

	public boolean function announce(required string name, struct data = {}) {
		var event = { name: arguments.name, data: arguments.data, stopped: false };
		for (var listener in variables.listeners[arguments.name] ?: []) {
			listener.run(event);
			variables.delivered++;
			if (event.stopped) return false;
		}
		return true;
	}

	public numeric function getDelivered() {
		return variables.delivered;
	}
}

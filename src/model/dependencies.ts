import type { Task } from "./shapes.js";
import { taskIndex } from "./tasks.js";

/** For each task, those that must finish first: what blocks it, and its own subtasks. */
export type Graph = Map<Task, Task[]>;

export function dependencyGraph(tasks: readonly Task[]): Graph {
  const named = taskIndex(tasks);
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const graph: Graph = new Map(tasks.map((task) => [task, task.blocked_by.flatMap(named)]));
  for (const task of tasks) {
    const parent = task.parent === null ? undefined : byId.get(task.parent);
    if (parent) graph.get(parent)?.push(task);
  }
  return graph;
}

/** The shortest chain of waiting that leads from one task to another, both included. */
export function chainBetween(graph: Graph, from: Task, to: Task): Task[] | null {
  const cameFrom = new Map<Task, Task | undefined>([[from, undefined]]);
  for (const task of cameFrom.keys()) {
    if (task === to) {
      const chain: Task[] = [];
      for (let step: Task | undefined = to; step; step = cameFrom.get(step)) chain.push(step);
      return chain.reverse();
    }
    for (const next of graph.get(task) ?? []) if (!cameFrom.has(next)) cameFrom.set(next, task);
  }
  return null;
}

/** Cycles, each with its first task repeated last. Iterative, since a chain can be thousands long. */
export function findCycles(graph: Graph, most = 20): Task[][] {
  const cycles: Task[][] = [];
  const closed = new Set<Task>();
  for (const start of graph.keys()) {
    if (closed.has(start)) continue;
    const path = [{ task: start, next: 0 }];
    const depthOf = new Map([[start, 0]]);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const task = graph.get(top.task)?.[top.next++];
      if (!task) {
        closed.add(top.task);
        depthOf.delete(top.task);
        path.pop();
      } else if (depthOf.has(task)) {
        if (cycles.length < most) cycles.push([...path.slice(depthOf.get(task)).map((step) => step.task), task]);
      } else if (!closed.has(task)) {
        depthOf.set(task, path.length);
        path.push({ task, next: 0 });
      }
    }
  }
  return cycles;
}

export function showChain(chain: readonly Task[]): string {
  return chain.map((task) => task.id).join(" → ");
}

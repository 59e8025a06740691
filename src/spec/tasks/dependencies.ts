import { SpecctlError } from "../../base/errors/errors.js";
import type { Task } from "../schema/shapes.js";
import { taskIndex } from "./tasks.js";

/** For each task, those that come first: what blocks it or a task that it is part of, and its own subtasks. */
export type Graph = Map<Task, Task[]>;

export function dependencyGraph(tasks: readonly Task[]): Graph {
  const named = taskIndex(tasks.some(({ blocked_by }) => blocked_by.length > 0) ? tasks : []);
  const graph: Graph = new Map();
  const parents = new Map<string | null, { task: Task; handedDown: Task[] }>();
  for (const task of tasks) {
    const parent = parents.get(task.parent);
    const blockers = [
      ...(parent?.handedDown ?? []).filter((other) => other !== task),
      ...task.blocked_by.flatMap(named),
    ];
    parents.set(task.id, { task, handedDown: blockers.filter((other) => other.parent !== task.id) });
    graph.set(task, blockers);
    if (parent) graph.get(parent.task)?.push(task);
  }
  return graph;
}

/** Refuses to make `task` wait for `other` where neither could then ever be ready. */
export function checkNoCycle(tasks: readonly Task[], task: Task, other: Task): void {
  const linked = { ...task, blocked_by: [...task.blocked_by, other.id] };
  const graph = dependencyGraph(tasks.map((each) => (each === task ? linked : each)));
  const start = other === task ? linked : other;
  const waiters = [...graph].flatMap(([each, awaited]) => (awaited.includes(start) ? [each] : []));
  const chain = waiters.map((waiter) => chainBetween(graph, start, waiter)).find(Boolean);
  if (chain)
    throw new SpecctlError(
      "cycle",
      `that would make a cycle: ${showChain([...chain.slice(-1), ...chain])}`,
      "remove one of those links first, with specctl dep rm",
    );
}

/** The shortest chain of waiting that leads from one task to another, both included. */
function chainBetween(graph: Graph, from: Task, to: Task): Task[] | null {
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

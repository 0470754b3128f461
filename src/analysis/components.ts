/** Strongly connected components, by Tarjan's method without recursion. A component comes before all that reach it. */
export function components<T>(items: Iterable<T>, successors: (item: T) => readonly T[]): T[][] {
  type Visit = { item: T; next: readonly T[]; position: number; order: number; low: number; open: boolean };
  const visits = new Map<T, Visit>();
  const stack: Visit[] = [];
  const path: Visit[] = [];
  const found: T[][] = [];

  const enter = (item: T): void => {
    const visit = { item, next: successors(item), position: 0, order: stack.length, low: stack.length, open: true };
    visits.set(item, visit);
    stack.push(visit);
    path.push(visit);
  };

  for (const root of items) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.position < visit.next.length) {
        const next = visit.next[visit.position++] as T;
        const seen = visits.get(next);
        if (!seen) enter(next);
        else if (seen.open) visit.low = Math.min(visit.low, seen.order);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, visit.low);
      if (visit.low < visit.order) continue;
      const members = stack.splice(visit.order);
      for (const member of members) member.open = false;
      found.push(members.map(({ item }) => item));
    }
  }
  return found;
}

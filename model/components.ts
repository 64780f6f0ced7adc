/** The strongly connected components that a node can reach, each after all that it leads to (Tarjan). */
export function componentsFrom<Node>(root: Node, successorsOf: (node: Node) => readonly Node[]): Node[][] {
  type Visit = { readonly successors: readonly Node[]; readonly place: number; next: number; lowest: number };
  const components: Node[][] = [];
  /** A node's place in `open`, or Infinity once it is in a component. */
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const path: Visit[] = [];

  function enter(node: Node): void {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ successors: successorsOf(node), place, next: 0, lowest: place });
  }

  enter(root);
  for (let visit = path.at(-1); visit; visit = path.at(-1)) {
    if (visit.next < visit.successors.length) {
      const successor = visit.successors[visit.next++]!;
      const place = places.get(successor);
      if (place === undefined) enter(successor);
      else visit.lowest = Math.min(visit.lowest, place);
      continue;
    }
    path.pop();
    if (visit.lowest < visit.place) {
      const parent = path.at(-1)!;
      parent.lowest = Math.min(parent.lowest, visit.lowest);
    } else {
      const component = open.splice(visit.place);
      for (const node of component) places.set(node, Infinity);
      components.push(component);
    }
  }
  return components;
}

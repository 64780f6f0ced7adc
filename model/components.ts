import type { Groups } from "../common/int-groups.js";

/** Tarjan's strongly connected components, without recursion. A component is numbered after all that it leads to. */
export class ComponentSearch {
  count = 0;
  /** -1 for a node that no root leads to. */
  readonly componentOf: Int32Array;
  private visited = 0;
  private finished = 0;
  private readonly index: Int32Array;
  private readonly low: Int32Array;
  private readonly nextEdge: Int32Array;
  /** From the front, the nodes being explored. From the back, those that are done but have no component yet. */
  private readonly stacks: Int32Array;
  private readonly order: Int32Array;

  constructor(private readonly edges: Groups) {
    const nodes = edges.start.length - 1;
    this.componentOf = new Int32Array(nodes).fill(-1);
    [this.index, this.low, this.nextEdge] = [new Int32Array(nodes), new Int32Array(nodes), edges.start.slice()];
    [this.stacks, this.order] = [new Int32Array(nodes), new Int32Array(nodes)];
  }

  explore(root: number): void {
    const { componentOf, index, low, nextEdge, stacks, order } = this;
    const { start, items } = this.edges;
    if (index[root] !== 0) return;
    index[root] = low[root] = ++this.visited;
    stacks[0] = root;
    for (let top = 0, waiting = stacks.length; top >= 0;) {
      const node = stacks[top]!;
      if (nextEdge[node]! < start[node + 1]!) {
        const next = items[nextEdge[node]!++]!;
        if (index[next] === 0) index[(stacks[++top] = next)] = low[next] = ++this.visited;
        else if (componentOf[next]! < 0) low[node] = Math.min(low[node]!, index[next]!);
        continue;
      }
      top--;
      stacks[--waiting] = node;
      if (low[node]! < index[node]!) {
        low[stacks[top]!] = Math.min(low[stacks[top]!]!, low[node]!);
        continue;
      }
      const last = waiting;
      while (waiting < stacks.length && index[stacks[waiting]!]! >= index[node]!) waiting++;
      for (let at = waiting - 1; at >= last; at--) componentOf[(order[this.finished++] = stacks[at]!)] = this.count;
      this.count++;
    }
  }

  /** The nodes of each component in the order in which they were left, so that most edges lead to an earlier one. */
  components(): Groups {
    const [start, items] = [new Int32Array(this.count + 1), this.order.subarray(0, this.finished)];
    for (let at = 0; at < items.length; at++) start[this.componentOf[items[at]!]! + 1] = at + 1;
    return { start, items };
  }
}

/** The components that a node can reach, each after all that it leads to. Nodes are met and listed depth first. */
export function componentsFrom<Node>(root: Node, successorsOf: (node: Node) => readonly Node[]): Node[][] {
  const numbers = new Map<Node, number>();
  const [successors, start] = [new Array<readonly Node[]>(), [0]];
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop()!;
    if (numbers.has(node)) continue;
    numbers.set(node, numbers.size);
    const own = successorsOf(node);
    successors.push(own);
    start.push(start.at(-1)! + own.length);
    for (let at = own.length - 1; at >= 0; at--) pending.push(own[at]!);
  }
  const items = Int32Array.from(successors.flat(), (node) => numbers.get(node as Node)!);
  const search = new ComponentSearch({ start: Int32Array.from(start), items });
  search.explore(0);
  const components = Array.from({ length: search.count }, (): Node[] => []);
  for (const [node, number] of numbers) components[search.componentOf[number]!]!.push(node);
  return components;
}

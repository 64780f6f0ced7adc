/** One step of a network: which commands can fire together in a state, and where they lead. */
import { cached } from "../../common/maps.js";
import type { Compiler, Values } from "./compiler.js";
import { packer, type Transfer, unpacker } from "./frames.js";
import { guardScanner } from "./guards.js";
import { isCoded } from "./layout.js";
import { levelsOf, Move } from "./moves.js";
import type { Command, Network } from "./network.js";
import { type Code, type Numbers, ONE, ZERO } from "./numbers.js";

/** `mass` is 1, or if it is timed the combination's rate. Its commands are the first of `Stepper.chosen`. */
export type CombinationVisitor = (synchronisation: number, mass: Code) => void;
/** The next state is in `Stepper.frames`, at the offset. */
export type OutcomeVisitor = (offset: number, weight: Code) => void;

/** A command as a participant of a synchronisation. */
interface Use {
  readonly synchronisation: number;
  readonly participant: number;
  readonly command: Command;
  /** Compiled when it first fires. */
  move?: Move;
}

export class Stepper {
  /** Of the state that was entered last. */
  readonly values: Values;
  /** That state's frame, then one for each participant, with the assignments up to that one. */
  readonly frames: Int32Array;
  readonly chosen: Move[] = [];
  readonly moves = new Map<Command, Move>();
  readonly pack: Transfer;

  private readonly numbers: Numbers;
  private readonly frameWords: number;
  private readonly uses: readonly Use[];
  private readonly sizes: readonly number[];
  private readonly levels: readonly number[];
  private readonly scan: (values: Values, enabled: Int32Array) => number;
  private readonly enabled: Int32Array;
  /** The enabled commands of participant p are those of `enabled` from `bounds[p]` up to `bounds[p + 1]`. */
  private readonly bounds: Int32Array;
  /** For each participant, its outcome. */
  private readonly taken: Int32Array;
  private readonly scratch: Values;
  private readonly unpack: Record<"state" | "all", Transfer>;
  private visits = 0;
  /** The last visit that found a combination. */
  private movedAt = -1;
  /** Whether the search ends at its first combination, of which there may be exponentially many. */
  private wantsOne = false;

  constructor(
    private readonly network: Network,
    private readonly compiler: Compiler,
  ) {
    const { layout, numbers } = compiler;
    this.numbers = numbers;
    this.frameWords = layout.frameWords;
    this.uses = network.synchronisations.flatMap(({ participants }, synchronisation) =>
      participants.flatMap((commands, participant) =>
        commands.map((command): Use => ({ synchronisation, participant, command, move: undefined })),
      ),
    );
    this.sizes = network.synchronisations.map(({ participants }) => participants.length);
    const commands = this.uses.map(({ command }) => command);
    this.levels = levelsOf(commands);
    this.scan = guardScanner(
      compiler,
      commands.map(({ guard }) => guard),
    );
    const depth = this.sizes.reduce((most, size) => Math.max(most, size), 0) + 1;
    this.enabled = new Int32Array(this.uses.length);
    this.bounds = new Int32Array(depth);
    this.taken = new Int32Array(depth);
    this.frames = new Int32Array(depth * layout.frameWords);
    this.values = Int32Array.from(layout.slots, (slot) => {
      if (!slot.initial) return slot.range[0];
      return isCoded(slot) ? numbers.codeOf(slot.initial) : Number(slot.initial.num);
    });
    this.scratch = this.values.slice();
    this.pack = packer(compiler);
    this.unpack = {
      state: unpacker(compiler, ({ variable }) => !variable.transient),
      all: unpacker(compiler, () => true),
    };
    this.pack(this.values, this.frames, 0);
  }

  enter(words: Int32Array, offset: number): void {
    const { frames } = this;
    const { stateWords } = this.compiler.layout;
    for (let word = 0; word < stateWords; word++) frames[word] = words[offset + word]!;
    this.unpack.state(this.values, frames, 0);
    this.visits++;
  }

  /** Visits each way to pick an enabled command of every participant, unless its rate is 0 or a choice goes first. */
  forEachCombination(visit: CombinationVisitor): void {
    const { uses, enabled, bounds } = this;
    const count = this.scan(this.values, enabled);
    for (let at = 0, isUrgent = false; at < count;) {
      const { synchronisation } = uses[enabled[at]!]!;
      const { isTimed } = this.network.synchronisations[synchronisation]!;
      if (isTimed && isUrgent) return;
      let present = 0;
      let last = -1;
      for (; at < count && uses[enabled[at]!]!.synchronisation === synchronisation; at++) {
        const { participant } = uses[enabled[at]!]!;
        if (participant !== last) bounds[present++] = at;
        last = participant;
      }
      bounds[present] = at;
      if (present !== this.sizes[synchronisation]) continue;
      isUrgent ||= !isTimed;
      this.combine(synchronisation, 0, ONE, visit);
    }
  }

  /** A reward may ask this while a combination is visited, which a second search would disturb. */
  canMove(): boolean {
    if (this.movedAt === this.visits) return true;
    this.wantsOne = true;
    this.forEachCombination(() => {});
    this.wantsOne = false;
    return this.movedAt === this.visits;
  }

  /** For the combination that is being visited. Outcomes of weight 0 are never evaluated. */
  forEachOutcome(synchronisation: number, visit: OutcomeVisitor): void {
    this.branch(this.sizes[synchronisation]!, 0, ONE, visit);
  }

  /** All variables as the outcome at the offset left them. */
  valuesOnOutcome(offset: number): Values {
    this.unpack.all(this.scratch, this.frames, offset);
    return this.scratch;
  }

  private compile({ command, synchronisation }: Use): Move {
    const { isTimed } = this.network.synchronisations[synchronisation]!;
    return cached(this.moves, command, () => new Move(command, isTimed, this.levels, this.compiler));
  }

  private combine(synchronisation: number, participant: number, mass: Code, visit: CombinationVisitor): void {
    if (participant === this.sizes[synchronisation]) {
      this.movedAt = this.visits;
      return visit(synchronisation, mass);
    }
    for (let at = this.bounds[participant]!; at < this.bounds[participant + 1]!; at++) {
      const use = this.uses[this.enabled[at]!]!;
      const move = (use.move ??= this.compile(use));
      move.weigh(this.values, this.visits);
      if (move.mass === ZERO) continue;
      this.chosen[participant] = move;
      this.combine(synchronisation, participant + 1, this.numbers.mul(mass, move.mass), visit);
      if (this.wantsOne && this.movedAt === this.visits) return;
    }
  }

  private branch(size: number, participant: number, weight: Code, visit: OutcomeVisitor): void {
    const { frames, frameWords } = this;
    const { weights, writes } = this.chosen[participant]!;
    const from = participant * frameWords;
    const to = from + frameWords;
    for (let outcome = 0; outcome < weights.length; outcome++) {
      if (weights[outcome] === ZERO) continue;
      for (let word = 0; word < frameWords; word++) frames[to + word] = frames[from + word]!;
      writes[outcome]![0]?.(this.values, frames, to);
      this.taken[participant] = outcome;
      const product = this.numbers.mul(weight, weights[outcome]!);
      if (participant + 1 < size) {
        this.branch(size, participant + 1, product, visit);
        continue;
      }
      for (let level = 1; level < this.levels.length; level++) this.runLevel(size, level, to);
      visit(to, product);
    }
  }

  private runLevel(size: number, level: number, offset: number): void {
    const { frames, scratch } = this;
    let isUnpacked = false;
    for (let participant = 0; participant < size; participant++) {
      const write = this.chosen[participant]!.writes[this.taken[participant]!]![level];
      if (!write) continue;
      if (!isUnpacked) {
        this.unpack.all(scratch, frames, offset);
        frames.fill(0, offset + this.compiler.layout.firstMarkWord, offset + this.frameWords);
        isUnpacked = true;
      }
      write(scratch, frames, offset);
    }
  }
}

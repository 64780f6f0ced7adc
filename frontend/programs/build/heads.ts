/** The heads of a program, numbered in the order found, from the start. */
import { Behaviours } from "./behaviours.js";
import type { Exit, Frame, Frames } from "./frames.js";
import { Pairs } from "./pairs.js";
import type { Behaviour } from "./rules.js";

export const START = 0;

export interface FoundHead {
  readonly state: Exit;
  readonly frame: Frame;
  behaviour: Behaviour;
}

export class Heads {
  /** By the number of the head. */
  readonly behaviours: Behaviours;
  /** Each head is the pair of its frame's id and its state's. */
  readonly pairs = new Pairs();
  /** For each head, the ids of the states in which its frame can end. */
  readonly exits = new Pairs();

  constructor(readonly frames: Frames) {
    this.behaviours = new Behaviours(frames);
  }

  get size(): number {
    return this.pairs.size;
  }

  /** For a state and a frame that a run can meet. */
  numberOf(state: Exit, frame: Frame): number {
    return this.pairs.numberOf(frame.id, state.id);
  }

  stateOf(head: number): Exit {
    return this.frames.exits[this.pairs.itemOf(head)]!;
  }

  frameOf(head: number): Frame {
    return this.frames.all[this.pairs.ownerOf(head)]!;
  }

  /** None for a frame that is pushed below one that never ends. */
  of(frame: Frame): number[] {
    return this.pairs.pairsOf(frame.id);
  }

  exitsOf(head: number): Exit[] {
    return this.exits.pairsOf(head).map((pair) => this.frames.exits[this.exits.itemOf(pair)]!);
  }

  /** A fresh copy. */
  at(head: number): FoundHead {
    return { state: this.stateOf(head), frame: this.frameOf(head), behaviour: this.behaviours.at(head) };
  }

  list(): FoundHead[] {
    return Array.from({ length: this.size }, (_, head) => this.at(head));
  }
}

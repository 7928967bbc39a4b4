import { fault, Missing, type Value } from './values.ts';

export type Globals = (name: string) => Value | undefined;

/** Statements that one rendering may execute: ample for real models, and the end of a runaway loop. */
const FUEL = 250_000;

export class Scope {
  readonly names = new Map<string, Value>();

  constructor(
    private readonly outer: Globals,
    private readonly tank = { fuel: FUEL },
  ) {}

  child(): Scope {
    return new Scope((name) => this.get(name), this.tank);
  }

  get(name: string): Value {
    const value = this.names.has(name) ? this.names.get(name) : this.outer(name);
    return value === undefined ? new Missing(name) : value;
  }

  spend(): void {
    if (--this.tank.fuel < 0) throw fault('The template did not finish: it loops too many times.');
  }
}

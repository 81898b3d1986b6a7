/** A state's name. A number is read as its text, never as an index. */
export type Name = string | number;

/** A number, or a formula such as `"2λ + μ"`. */
export type Formula = number | string;

export interface Parameter {
  name: string;
  value: number;
  /** The ends and the step of its slider. */
  min?: number;
  max?: number;
  step?: number;
  /** Keeps it out of a fit. */
  fixed?: boolean;
}

/** A rate for some jumps. A state that is left out means every state, and `by` moves along the list of states. */
export interface Rule {
  from?: Name;
  to?: Name;
  by?: number;
  rate: Formula;
}

/** A noisy test. Row `i` has the chance of each of its states while the variable is in its state `i`. */
export interface Sensor {
  name: Name;
  variable: Name;
  states: Name[];
  matrix: Formula[][];
}

export interface Variable {
  name: Name;
  states: Name[];
  parents?: Name[];
  /** One matrix for each assignment of the parents. */
  rates: { given?: Record<string, Name>; matrix: number[][] }[];
  initial?: number[] | { given?: Record<string, Name>; probabilities: number[] }[];
  position?: number[];
}

/** Version 2 allows formulas in the matrices, or rules in their place. */
export interface SymbolicVariable extends Omit<Variable, "rates"> {
  rates?: { given?: Record<string, Name>; matrix: (Formula | null)[][] }[];
  rules?: Rule[];
}

/** Version 2 adds "one of these", and the time at which a state is entered. */
export type LooserObservation =
  | { variable: Name; states: Name[]; at: number }
  | { variable: Name; state: Name; entered: number };

/** In version 2, `variable` may name a sensor. */
export type Observation = { variable: Name; state: Name } & ({ at: number } | { from: number; to: number });

/** As a file holds it. scenario.schema.json has every key. */
export interface Scenario {
  format: string;
  version: number;
  title?: string;
  description?: string;
  time_unit?: string;
  horizon: number;
  /** Needs version 2. */
  parameters?: Parameter[];
  variables: Variable[];
  evidence?: Observation[];
  view?: Record<string, unknown>;
}

/** A scenario of version 2. */
export interface SymbolicScenario extends Omit<Scenario, "variables" | "evidence"> {
  variables: SymbolicVariable[];
  sensors?: Sensor[];
  evidence?: (Observation | LooserObservation)[];
  questions?: string[];
}

/** Those of the `ctbn` command. */
export interface Options {
  /** `exact` by default. */
  method?: string;
  times?: number[] | Float64Array;
  /** Reports at `steps + 1` even times from 0 to the horizon. */
  steps?: number;
  theta?: number;
  terms?: number;
  tolerance?: number;
  threshold?: number;
  waypoints?: number;
  particles?: number;
  seed?: number;
  /** Sets of variables that keep their joint. */
  clusters?: string[][] | "auto";
  /** The most joint states in an automatic cluster. */
  clusterStates?: number;
  /** The text of an evidence table, which replaces the scenario's evidence. */
  evidence?: string;
  /** Other values for some of the parameters. */
  set?: Record<string, number>;
  /** Also reports each marginal's KL divergence from the exact one. */
  kl?: boolean;
  signal?: AbortSignal;
}

export interface Result {
  method: string;
  times: number[];
  states: Record<string, string[]>;
  /** By variable, time and state. */
  marginals: Record<string, number[][]>;
  /** From a method that samples: by variable, time and state, the two ends of a 95% interval. */
  bands?: Record<string, [number, number][][]>;
  log_likelihood: number[];
  kl?: Record<string, (number | null)[]>;
  gauges?: Record<string, number[]>;
  free_energy?: number[];
  clusters?: string[][];
  /** The value of each parameter, if the scenario has any. */
  parameters?: Record<string, number>;
  warnings: string[];
}

export interface AskOptions extends Pick<Options, "set" | "evidence" | "seed" | "signal"> {
  /** Values for parameters or for `t`. Each adds a level of lists to the answers, the first outermost. */
  sweep?: Record<string, number[] | Float64Array>;
  /** The value of a free `t`; the horizon by default. */
  time?: number;
  /** Estimates a question that is past exact's limits from so many runs. */
  runs?: number;
}

/** One value, or under a sweep, lists of them. */
export type Swept<T> = T | Swept<T>[];

export interface Answer {
  question: string;
  /** `null` stands for infinity. */
  value: Swept<number | null>;
  /** The two ends of a 95% interval, if the value is estimated from runs. */
  band?: Swept<[number | null, number | null]>;
  /** The value of its free `t`, if it has one that is not swept. */
  time?: number;
  /** What it is given, in words. */
  given: string;
  /** Sentences that explain the value, such as why it is infinite. */
  remarks: string[];
}

export interface Answers {
  answers: Answer[];
  sweep?: { name: string; values: number[] }[];
  warnings: string[];
}

/** An answer in the element, or why there is none. A free `t` is the playhead. */
export type ElementAnswer = Answer | { question: string; error: string };

/** What `filter` and `smooth` reject with, unless they are aborted. So does `ask`, whose `result` has no answers. */
export interface Refusal extends Error {
  kind: "bad-input" | "bad-request" | "too-large" | "impossible-evidence" | "evidence-missed";
  /** The time of the evidence that stopped the method. */
  time: number | null;
  /** The beliefs at the times that were reached. */
  result: Result;
}

/** The belief at each time, given the evidence up to and including that time. */
export function filter(scenario: Scenario | SymbolicScenario | string, options?: Options): Promise<Result>;

/** The belief at each time, given all the evidence. */
export function smooth(scenario: Scenario | SymbolicScenario | string, options?: Options): Promise<Result>;

/** Exact answers to questions such as `mean_time_to(Down = 2)`. With none given, the scenario's own are asked. */
export function ask(
  scenario: Scenario | SymbolicScenario | string,
  questions?: string | string[],
  options?: AskOptions,
): Promise<Answers>;

/** Fires `change` with the scenario, `result` and `answers` with those, and `error` with a message, each as its `detail`. */
export interface PlaygroundElement extends HTMLElement {
  /** With the student's changes. If its `version` is 2, it is a `SymbolicScenario`. */
  get scenario(): Scenario | null;
  set scenario(scenario: Scenario | SymbolicScenario | string | null);
  /** The value of each parameter. Setting it changes those that are named, and throws if a rate would be invalid. */
  parameters: Record<string, number>;
  /** The playhead. */
  time: number;
  /** The curves of the first method that has finished for the scenario as it stands. */
  readonly result: Result | null;
  resultOf(method: string): Result | null;
  /** The answers to the scenario's questions, or `null` while they are being worked out. */
  readonly answers: ElementAnswer[] | null;
}

declare global {
  interface HTMLElementTagNameMap {
    "ctbn-playground": PlaygroundElement;
  }
}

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
  /** For `cumulants`: the most variables whose joint is kept. */
  order?: number;
  /** For `cumulants`: how far apart in the graph those variables may lie. */
  reach?: number;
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
  /** Whether each belief is given the evidence up to its time, or all of it. */
  task: "filter" | "smooth";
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

/** How to read a table of subjects, where its headings do not show that. */
export interface TableOptions {
  /** By heading: `time`, `from`, `to`, `variable`, `state`, `subject`, or a variable's or sensor's name. */
  columns?: Record<string, string>;
  ignoreColumns?: string[];
  /** Whether a row is an instant, or lasts until the subject's next. */
  rows?: "snapshots" | "stays";
  /** Each variable and state in which a row gives the exact time of entry, as for a death. */
  entered?: [variable: string, state: string | number][];
  dates?: "day-first" | "month-first";
  decimal?: "comma" | "point";
  /** The unit of the rates, such as `days`, in which dates are counted. */
  timeUnit?: string;
  /** Leaves out the subjects whose data are impossible under the model, which are otherwise refused. */
  leaveOutImpossible?: boolean;
}

export interface FitOptions extends TableOptions, Pick<Options, "set" | "seed" | "signal"> {
  /** Takes steps of plain EM. */
  em?: boolean;
  /** The most steps. */
  iterations?: number;
  /** How many starts to climb from: by default 5 if a variable is never seen, or else 1. */
  starts?: number;
}

export interface Estimate {
  value: number;
  /** These three are `null` where they do not apply, and `remark` then says why. */
  standard_error: number | null;
  lower: number | null;
  upper: number | null;
  remark?: string;
}

/** What a fit and a search both report. */
export interface Learned {
  scenario: Scenario | SymbolicScenario;
  /** Of all the subjects, each given its first row. */
  log_likelihood: number;
  subjects: number;
  left_out: { subject: string; lines: number[]; reason: string }[];
  warnings: string[];
}

export interface Fit extends Learned {
  estimates: Record<string, Estimate>;
  aic: number;
  converged: boolean;
  iterations: number;
  /** At the start, and after each step that was better than all before it. */
  log_likelihoods: number[];
}

export interface LearnOptions extends TableOptions, Pick<Options, "set" | "seed" | "signal"> {
  /** Gives the variables, their states and the sensors, which otherwise come from the table. */
  model?: Scenario | SymbolicScenario | string;
  maxParents?: number;
  require?: [parent: string, child: string][];
  forbid?: [parent: string, child: string][];
}

export interface LearnedNetwork extends Learned {
  /** `strength` is what the BIC score loses without the arc, or `null` if it was required. */
  arcs: { parent: string; child: string; strength: number | null }[];
}

export interface SampleOptions extends Pick<Options, "set" | "seed" | "signal"> {
  /** One by default. */
  subjects?: number;
  /** The time between looks. Without it, each subject is watched throughout. */
  lookEvery?: number;
  /** The time between the sensors' readings, if it is not that between looks. */
  readEvery?: number;
  /** Records the exact time at which a state that is never left, such as death, is entered. */
  exactEntries?: boolean;
  /** The variables that are never seen. */
  hide?: string[];
}

/** What each function rejects with, unless it is aborted. Only for `filter` and `smooth` does `result` hold anything. */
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

/** Fits a model to the text of a table of subjects, by maximum likelihood. */
export function fit(model: Scenario | SymbolicScenario | string, data: string, options?: FitOptions): Promise<Fit>;

/** Finds a network's arcs and rates from the text of a table of subjects. */
export function learn(data: string, options?: LearnOptions): Promise<LearnedNetwork>;

/** Simulates a study, as the text of a CSV table that `fit` and `learn` read. */
export function sample(scenario: Scenario | SymbolicScenario | string, options?: SampleOptions): Promise<string>;

/** A step of a lesson that has just been solved, and how far the lesson has come. */
export interface Solved {
  /** The lesson's title. */
  lesson: string;
  /** The step, as a link spells it. */
  step: string;
  /** Whether the student pressed "Show me". */
  shown: boolean;
  done: number;
  steps: number;
  /** The questions that were solved without "Show me". */
  right: number;
  questions: number;
}

/**
 * Fires `change` with the scenario, `result` and `answers` with those, `solved` with a `Solved`, and `error` with a
 * message, each as its `detail`.
 */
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

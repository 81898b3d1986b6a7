// The modules that scripts/bundle.js supplies. Nothing here is public.

/** wasm-bindgen's glue. */
declare module "ctbn:glue" {
  /** A channel's number, and a message of src/app/messages. JavaScript looks only for the curves in a reply. */
  export type Message = [number, { readings?: { numbers?: Float64Array }; result?: FlatResult }];

  export interface FlatResult {
    method: string;
    task: "filter" | "smooth";
    times: Float64Array;
    states: [string, string[]][];
    numbers: Float64Array;
    log_likelihood: Float64Array;
  }

  export interface CallReply {
    result?: FlatResult;
    details?: {
      reference?: string;
      kl?: Float64Array[];
      noise_floor?: Float64Array[];
      gauges: [string, Float64Array][];
      clusters?: string[][];
      free_energy: number[];
      parameters: [string, number][];
    };
    /** The JSON of `ctbn ask`. */
    report?: string;
    warnings: string[];
    error?: { kind: string; message: string; time?: number };
  }

  export interface Link {
    send(message: Message): void;
    close(): void;
  }

  export default function instantiate(options: { module_or_path: WebAssembly.Module }): Promise<WebAssembly.Exports>;
  export function set_up(connect: (onReply: (reply: Message) => void, onCrash: () => void) => Link, cores: number): void;

  export class Server {
    constructor(reply: (message: Message) => void);
    receive(message: Message): void;
    work(): boolean;
    free(): void;
  }

  export class Call {
    constructor(scenario: string, options: string, name: string, done: (reply: CallReply) => void);
    release(): void;
    free(): void;
  }

  export interface Surroundings {
    /** Where the full playground is served. */
    address: string;
    /** This page as one file, with a link's fragment built in. */
    oneFile?(fragment: string): Promise<string>;
    notify(event: "change" | "result" | "answers" | "solved" | "error", detail: unknown): void;
  }

  export class Playground {
    static page(root: Element, fragment: string, surroundings: Surroundings): Playground;
    static element(root: Element, choices: string, file: Uint8Array | undefined, surroundings: Surroundings): Playground;
    follow(fragment: string): void;
    choose(choices: string): void;
    scenario(): string;
    set_parameters(names: string[], values: Float64Array): void;
    answers(): string | undefined;
    methods(): string[];
    result(method: string): FlatResult;
    time: number;
    free(): void;
  }
}

/** A file of the program: "first", one of lazy code, or the "styles" of the lazy views. */
type Part = string;

/** The parts, fetched or unpacked. */
declare module "ctbn:files" {
  export function read(part: Part): Promise<BufferSource>;
}

declare module "ctbn:styles" {
  const text: string;
  export default text;
}

declare module "ctbn:worker" {
  const text: string;
  export default text;
}

/** The parts that each module of src/split.rs needs. A development build has none. */
declare const MODULE_FILES: Record<string, Part[] | undefined>;
/** Each part's file name. */
declare const PART_NAMES: Record<Part, string>;
/** Each part, gzipped and in base64. */
declare const PARTS_PACKED: Record<Part, string>;
/** The address of the running script. */
declare const SCRIPT_URL: string;

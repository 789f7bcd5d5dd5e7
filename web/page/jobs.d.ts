// What passes between the page, its worker and `web/src`.

type Field = "model" | "schema" | "library" | "ids";
type Given = [Field, File][];

interface Options {
  format: string;
  wide: boolean;
  waive: string[];
  reading: { schema: string; encoding: string };
}

interface Output {
  command: "validate" | "library" | "ids";
  status: 0 | 1 | 2;
  text: string;
  remarks: string[];
}

interface Diagnostic {
  is_error: boolean;
  message: string;
  report: string;
  place: { line: number; start: number; end: number } | null;
}

interface Made {
  name: string;
  entities: string[];
  files: [string, string][];
  diagram: { Ok: string } | { Err: string };
  sample_report: string;
}

/** What each job takes beside its files, and what it gives. */
interface Jobs {
  check: [Options, { outputs: Output[]; is_ifc: boolean; remarks: string[] }];
  table: [Options, { bytes: Uint8Array<ArrayBuffer>; remarks: string[] }];
  decode: [null, string];
  trySchema: [
    { text: string; root: string; drawn: string[]; sample: string },
    { errors: number; warnings: number; diagnostics: Diagnostic[]; made: Made | null },
  ];
}

type Reply = { stage: string; done: number; all: number } | { result: unknown } | { failure: string };

interface Files {
  begin(field: Field, name: string, size: number): boolean;
  append(piece: Uint8Array): void;
}

declare const wasm_bindgen: {
  (from: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  Files: new () => Files;
  check(files: Files, options: string): string;
  table(files: Files, options: string): Jobs["table"][1];
  decode(files: Files): string;
  trySchema(request: string): string;
};

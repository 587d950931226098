import ts from "typescript";

/** What the compiler says of these files, under the project's options. "fullclean" is the built package. */
export function typeErrors(files: string[]) {
  const { config } = ts.readConfigFile("tsconfig.json", (path) => ts.sys.readFile(path)) as {
    config: object;
  };
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const program = ts.createProgram(files, { ...options, rootDir: undefined, outDir: undefined });
  return files
    .flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)))
    .map(
      ({ file, start = 0, messageText }) =>
        `${file?.text.slice(start, start + 60) ?? ""}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
}

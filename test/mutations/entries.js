// Shorthand for the lists of errors in this folder.

/** Edits to a task's files, each named by its path within the task's folder. */
export const editsOf = (task) => ({
  shader: (name, old, planted) => [`shaders/${task}/${name}.wgsl`, old, planted],
  reference: (name, old, planted) => [`fallback/${task}/${name}.ts`, old, planted],
  host: (name, old, planted) => [`src/tasks/${task}/${name}.ts`, old, planted],
});

/** Each error is its name, words from the name of the test that catches it, and its edits. */
export const caughtBy = (file, errors) =>
  errors.map(([name, only, ...edits]) => ({ name, tests: `test/rules/${file}.test.ts`, only, edits }));

// Runs a script in npm's swipl-wasm, as `swipl -g main -t halt SCRIPT -- ARGUMENTS` would:
//
//     node swipl_wasm.js SCRIPT ARGUMENTS...
//
// It sees copies of the script's folder and of the current one, whose `facts.pl` it loads, and
// of the folder that `HORNSCOPE_COPIED` names. `.ci/run` installs the package.

const fs = require("fs");
const path = require("path");
const start = require(path.join(__dirname, "../../target/oracles/node_modules/swipl-wasm"));

function copy(files, folder) {
  files.mkdirTree(folder);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) copy(files, name);
    else files.writeFile(name, fs.readFileSync(name));
  }
}

async function main([script, ...argv]) {
  script = path.resolve(script);
  const swipl = await start({ arguments: ["-q"] });
  copy(swipl.FS, path.dirname(script));
  copy(swipl.FS, process.cwd());
  if (process.env.HORNSCOPE_COPIED) copy(swipl.FS, process.env.HORNSCOPE_COPIED);
  const goal = `maplist(atom_string, Argv, Texts), set_prolog_flag(argv, Argv), atom_string(File, Script),
    working_directory(_, Folder), load_files(user:File, []),
    ( exists_file('facts.pl') -> load_files(user:facts, []) ; true ),
    user:main, flush_output(user_output)`;
  const result = swipl.prolog.query(goal, { Texts: argv, Script: script, Folder: process.cwd() }).once();
  if (result.error) console.error(result.message);
  process.exitCode = result.success ? 0 : 1;
}

main(process.argv.slice(2));

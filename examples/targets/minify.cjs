// Minifies a program, and runs what comes out:
//
//     node minify.cjs terser program.js [minified.js]
//
// The minifier is the package of that name that is installed for the current folder. With
// `--version` in place of the program, it prints that package's version.
const fs = require("fs");
const { createRequire } = require("module");
const path = require("path");
const vm = require("vm");

const minifiers = {
  terser: (terser, code) => terser.minify(code),
  esbuild: (esbuild, code) => esbuild.transformSync(code, { minify: true }),
  // Release 3.18 began to take code for a module, and the earliest refuse that option.
  "uglify-js": (uglify, code) => {
    const result = uglify.minify(code, { module: false });
    return result.error && result.error.name === "DefaultsError" ? uglify.minify(code) : result;
  },
  "@swc/core": (swc, code) => swc.minify(code, { compress: {}, mangle: true }),
  "oxc-minify": (oxc, code) => oxc.minify("program.js", code),
};

// Some give back their error and do not throw it. Before its release 0.8, esbuild gave `js`.
function codeOf({ error, errors = [], code, js = code }) {
  if (error) throw error;
  if (errors.length) throw new Error(errors[0].message);
  return js;
}

// A package need not export its package.json.
function version(name, load) {
  const files = load.resolve.paths(name).map((folder) => path.join(folder, name, "package.json"));
  return JSON.parse(fs.readFileSync(files.find(fs.existsSync), "utf8")).version;
}

async function main(name, file, copy) {
  if (!Object.keys(minifiers).includes(name) || !file) {
    console.error(`usage: node minify.cjs ${Object.keys(minifiers).join("|")} FILE [OUTPUT]`);
    process.exit(2);
  }
  const load = createRequire(path.resolve("package.json"));
  if (file === "--version") return console.log(name, version(name, load));
  const code = codeOf(await minifiers[name](load(name), fs.readFileSync(file, "utf8")));
  if (copy) fs.writeFileSync(copy, code, { flag: "wx" });
  vm.runInThisContext(code);
}

main(...process.argv.slice(2)).catch((error) => {
  // Node would hide the message of an object that is not an Error.
  console.error((error && error.stack) || error);
  process.exit(1);
});

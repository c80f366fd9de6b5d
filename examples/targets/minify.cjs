// Minifies a program, and runs what comes out:
//
//     node minify.cjs terser program.js [minified.js]
//
// The minifier is the package of that name that is installed for the current folder.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

// Some give back their error, as terser did before its release 5.
function codeOf(result) {
  if (result.error) throw result.error;
  return result.code;
}

const minifiers = {
  terser: async (terser, code) => codeOf(await terser.minify(code)),
  esbuild: async (esbuild, code) => (await esbuild.transform(code, { minify: true })).code,
  "uglify-js": async (uglify, code) => codeOf(uglify.minify(code, { module: false })),
  "@swc/core": async (swc, code) => (await swc.minify(code, { compress: {}, mangle: true })).code,
  "oxc-minify": async (oxc, code) => {
    const result = await oxc.minify("program.js", code);
    if (result.errors.length) throw new Error(result.errors[0].message);
    return result.code;
  },
};

async function main(name, file, copy) {
  if (!Object.hasOwn(minifiers, name) || !file) {
    console.error(`usage: node minify.cjs ${Object.keys(minifiers).join("|")} FILE [OUTPUT]`);
    process.exit(2);
  }
  const minifier = createRequire(path.resolve("package.json"))(name);
  const code = await minifiers[name](minifier, fs.readFileSync(file, "utf8"));
  if (copy) fs.writeFileSync(copy, code, { flag: "wx" });
  vm.runInThisContext(code);
}

main(...process.argv.slice(2)).catch((error) => {
  // Node would hide the message of an object that is not an Error.
  console.error(error?.stack ?? error);
  process.exit(1);
});

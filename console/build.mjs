// Builds the console into the folder given. Every Maven run calls this, so it does nothing when nothing changed.
// With --install it only installs the packages, which the client's build uses too.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const out = resolve(process.argv[2] ?? join(import.meta.dirname, "../target/classes/console"));
process.chdir(import.meta.dirname);

const read = (file) => readFileSync(file, "utf8");

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

/** Does `work` unless `stamp` says that it was done for these very `inputs`. */
async function whenChanged(stamp, inputs, work) {
  const hash = createHash("sha256");
  for (const file of inputs) {
    hash.update(file).update(readFileSync(file));
  }
  const digest = hash.digest("hex");
  if (!existsSync(stamp) || read(stamp) !== digest) {
    await work();
    writeFileSync(stamp, digest);
  }
}

function install() {
  const options = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline"];
  execFileSync("npm", ["ci", ...options], { stdio: "inherit" });
}

/** The licence of each package that goes into the bundle. */
function licences() {
  const bundled = Object.entries(JSON.parse(read("package-lock.json")).packages).filter(
    ([folder, entry]) => folder && !entry.dev && !entry.optional,
  );
  return bundled.flatMap(([folder]) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${folder.replace("node_modules/", "")}\n\n${read(join(folder, name))}`),
  );
}

async function bundle() {
  const { build } = await import("esbuild");
  const common = { bundle: true, minify: true, target: "es2023", logLevel: "warning" };
  rmSync(out, { recursive: true, force: true });
  await build({
    ...common,
    entryPoints: { app: "src/main.tsx" },
    outdir: out,
    format: "esm",
    assetNames: "[name]",
    loader: { ".woff2": "file", ".md": "text" },
  });
  cpSync("static", out, { recursive: true });
  writeFileSync(join(out, "licences.txt"), licences().join("\n\n"));

  // Without a token no file is served, so the sign-in page carries its style.
  const style = await build({ ...common, entryPoints: ["src/styles/sign-in.css"], write: false });
  const page = read("static/sign-in.html")
    .replace("<!-- style -->", () => `<style>${style.outputFiles[0].text}</style>`)
    .replace("<!-- logo -->", () => read("static/logo.svg"));
  writeFileSync(join(out, "sign-in.html"), page);
}

const sources = ["build.mjs", "package-lock.json", "tsconfig.json", "../docs/sql.md"];
await whenChanged("node_modules/.installed", ["package-lock.json"], install);
if (process.argv[2] !== "--install") {
  const folders = ["src", "static", "../client/src"];
  await whenChanged(join(out, "sources.sha256"), [...sources, ...folders.flatMap(filesIn)], bundle);
}

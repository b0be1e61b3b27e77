// Writes the types of the OpenAPI document in the first argument to the second. ClientTypesTest calls this.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

// The client's tools are installed with the console's.
const require = createRequire(new URL("../console/", import.meta.url));
const { default: generate, astToString } = require("openapi-typescript");
const { factory } = require("typescript");

const HEAD = `// Generated from /openapi.json by \`npm --prefix client run generate\`. Do not edit.
import type { Json, JsonObject } from "./json.js";

`;

const [source, target] = process.argv.slice(2);
const types = await generate(JSON.parse(readFileSync(source, "utf8")), {
  alphabetize: true,
  defaultNonNullable: false,
  // JSON Schema says "any JSON" by saying nothing, which would come out as `unknown`.
  transform(_, { path }) {
    const name = path?.match(/^#\/components\/schemas\/(Json|JsonObject)$/)?.[1];
    return name ? factory.createTypeReferenceNode(name) : undefined;
  },
});
// Each path lists the methods that it lacks, which is a third of the file and of no use to the client.
const text = astToString(types).replace(/^ +(get|put|post|delete|options|head|patch|trace|cookie)\?: never;\n/gm, "");
writeFileSync(target, HEAD + text);

import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { ROOT } from "./sandbox";

let description;
const ajv = new Ajv({ strict: false, validateFormats: false });
const validators = new Map();

/** What GitHub's published OpenAPI description has against a request. */
export function restViolations(route, query, body) {
  description ??= JSON.parse(
    readFileSync(join(ROOT, "node_modules/@octokit/openapi/generated/api.github.com.json"), "utf8"),
  );
  const [method, path] = route.split(" ");
  const operation = description.paths[path]?.[method.toLowerCase()];
  if (!operation) return [`${route} is not in the OpenAPI description`];
  const parameters = (operation.parameters ?? []).map(
    (each) => description.components.parameters[each.$ref?.split("/").pop()] ?? each,
  );
  const unknown = [...query.keys()].filter((name) => !parameters.some((each) => each.name === name));
  const schema = operation.requestBody?.content["application/json"].schema;
  if (schema && !validators.has(route)) {
    const withoutNullable = JSON.stringify(schema, (_, value) =>
      value?.nullable && !value.type ? { ...value, nullable: undefined } : value,
    );
    validators.set(route, ajv.compile(JSON.parse(withoutNullable)));
  }
  const validate = validators.get(route);
  const extra = schema?.properties ? Object.keys(body ?? {}).filter((key) => !(key in schema.properties)) : [];
  return [...unknown, ...extra]
    .map((name) => `${route} has no ${name}`)
    .concat(validate && !validate(body) ? `${route}: ${ajv.errorsText(validate.errors)}` : []);
}

export async function graphqlViolations(query) {
  const { validate } = await import("@octokit/graphql-schema");
  return validate(query).map(({ message }) => message);
}

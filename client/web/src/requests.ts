import {
  create, fromJson, type DescField, type DescMessage, type JsonObject, type JsonValue,
  type MessageInitShape, type MessageShape,
} from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { LithogenError } from "./errors.js";
import { GeneratorService } from "./gen/lithogen/v1/generator_pb.js";

type Methods = typeof GeneratorService.method;
type NameOf<Method> = Method extends `generate${infer Name}` ? Uncapitalize<Name> : never;
type SchemaOf<P extends Phenomenon> = Methods[`generate${Capitalize<P>}` & keyof Methods]["input"];

export type Phenomenon = NameOf<keyof Methods>;
/** A preset plus overrides. An empty one is valid. */
export type Request<P extends Phenomenon = Phenomenon> = P extends Phenomenon
  ? Omit<MessageInitShape<SchemaOf<P>>, "seed"> & { seed?: number | bigint }
  : never;
export type RequestMessage = MessageShape<SchemaOf<Phenomenon>>;

export function methodOf(phenomenon: string): Methods[keyof Methods] {
  const method = Object.values(GeneratorService.method).find((each) => each.name.toLowerCase() === `generate${phenomenon}`);
  if (method) return method;
  throw new LithogenError(Code.InvalidArgument, "INVALID_ARGUMENT", `there is no phenomenon "${phenomenon}"`);
}

export function toMessage(phenomenon: Phenomenon, request: Request): RequestMessage {
  const seed = request.seed === undefined ? undefined : BigInt(request.seed);
  const schema: DescMessage = methodOf(phenomenon).input;
  return create(schema, { ...request, $typeName: undefined, seed }) as RequestMessage;
}

function expandField(field: DescField, json: JsonValue): JsonValue {
  if (field.enum && typeof json === "string") {
    return field.enum.values.find((value) => value.localName === json.toUpperCase())?.name ?? json;
  }
  const type = field.message;
  if (type && field.fieldKind === "list" && Array.isArray(json)) return json.map((item) => expand(type, item));
  return type ? expand(type, json) : json;
}

// Expands the shorthand forms: "tower" for an enum, and a list for a vector, a site or a colour.
function expand(type: DescMessage, json: JsonValue): JsonValue {
  if (Array.isArray(json) && json.length === type.fields.length) {
    return Object.fromEntries(type.fields.map((field, i) => [field.name, json[i]]));
  }
  if (typeof json !== "object" || json === null || Array.isArray(json)) return json;
  return Object.fromEntries(Object.entries(json).map(([name, value]) => {
    const field = type.fields.find((each) => each.name === name || each.jsonName === name);
    return [name, field ? expandField(field, value) : value];
  }));
}

/** Reads the JSON that `lithogen --request` takes, such as the `request` of a report. */
export function requestFromJson<P extends Phenomenon>(phenomenon: P, json: JsonObject): Request<P> {
  const schema: DescMessage = methodOf(phenomenon).input;
  try {
    return fromJson(schema, expand(schema, json)) as unknown as Request<P>;
  } catch (cause) {
    throw new LithogenError(Code.InvalidArgument, "INVALID_ARGUMENT", (cause as Error).message);
  }
}

/** What the page needs from the OpenAPI document. */

export interface Schema {
  $ref?: string;
  type?: string;
  enum?: string[];
  items?: Schema;
  default?: unknown;
  description?: string;
  required?: string[];
  properties?: Record<string, Schema>;
}

export interface Option {
  name: string;
  description?: string;
  required?: boolean;
  schema: Schema;
}

export interface Slot {
  key: string;
  description: string;
  required: boolean;
  repeats: boolean;
}

export interface Operation {
  id: string;
  path: string;
  summary: string;
  options: Option[];
  /** The keys that hold data. */
  slots: Slot[];
  mediaTypes: string[];
}

export interface Spec {
  operations: Operation[];
  /** The shape and the options of the sample route. */
  generator: Option[];
}

type Content = Record<string, { schema: Schema }>;

interface Route {
  operationId: string;
  summary: string;
  parameters: (Option & { in: string })[];
  requestBody: { content: Content };
  responses: Record<string, { content: Content }>;
}

export interface OpenApi {
  paths: Record<string, { get?: Route; post?: Route }>;
  components: { schemas: Record<string, Schema> };
}

export function readSpec({ paths, components }: OpenApi): Spec {
  const resolve = (schema: Schema): Schema =>
    schema.$ref ? { ...components.schemas[schema.$ref.replace(/.*\//, '')], ...schema } : schema;
  const optionsOf = (route?: Route): Option[] =>
    (route?.parameters ?? [])
      .filter((parameter) => parameter.in === 'query' || parameter.in === 'path')
      .map((option) => ({ ...option, schema: resolve(option.schema) }));

  const operations = Object.entries(paths).flatMap(([path, { post }]): Operation[] => {
    if (!post) return [];
    const options = optionsOf(post);
    const { content } = post.requestBody;
    const body = resolve(content['application/json'].schema);
    const slots = Object.entries(content['multipart/form-data'].schema.properties ?? {})
      .filter(([key]) => !options.some(({ name }) => name === key))
      .map(([key, { type }]) => ({
        key,
        description: resolve(body.properties?.[key] ?? {}).description ?? '',
        required: body.required?.includes(key) ?? false,
        repeats: type === 'array',
      }));
    const mediaTypes = Object.keys(post.responses[200].content);
    return [{ id: post.operationId, path: path.slice(1), summary: post.summary, options, slots, mediaTypes }];
  });
  return { operations, generator: optionsOf(paths['/v1/samples/{shape}'].get) };
}

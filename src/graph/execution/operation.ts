import {
  execute,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  parse,
  validate,
  type DocumentNode,
  type FieldNode,
  type GraphQLSchema,
  type OperationDefinitionNode,
  OperationTypeNode,
} from 'graphql';
import { collectFields } from 'graphql/execution/collectFields.js';
import { compileQuery, isCompiledQuery, type CompiledQuery } from 'graphql-jit';
import { limits } from '../../lib/limits.js';
import { after, type MaybePromise } from '../../lib/maybe-promise.js';
import type { Context } from '../context.js';
import { invalidFields, Refusal, type Problem } from '../errors.js';
import { checkLimit, limitExceeded } from '../limit-errors.js';
import { checkRepeats, fragmentsOf, measure } from './measure.js';
import { maskResult, RequestErrors, type Result } from './results.js';

export type Variables = Record<string, unknown>;

/** Compiling costs as much as many runs, and its output grows with the written-out query. */
const RUNS_BEFORE_COMPILING = 2;
const MAX_COMPILED_FIELDS = 1000;
const MAX_QUOTED_LENGTH = 300;

function parseWithinLimits(query: string): DocumentNode {
  checkLimit('queryLength', query.length);
  try {
    return parse(query, { maxLexicalTokens: limits.queryTokens });
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw limitExceeded('queryDepth');
    if (error.message.includes('Parsing aborted')) throw limitExceeded('queryTokens');
    throw new RequestErrors('GRAPHQL_PARSE_FAILED', [error]);
  }
}

/** graphql-js words these as: Variable "$x" got invalid value 1 at "x.a[0]"; Reason. */
function problemOf({ message }: GraphQLError): Problem {
  const variable = /^Variable "\$(\w+)"/.exec(message)?.[1] ?? '';
  const path = new RegExp(` at "(${variable}[\\w.[\\]]+)"; `).exec(message)?.[1] ?? variable;
  const reason = message.slice(message.lastIndexOf('; ') + 1).trim();
  return {
    field: (path.match(/\w+/g) ?? []).map((part) => (/^\d+$/.test(part) ? Number(part) : part)),
    message: `is invalid: ${reason.slice(0, MAX_QUOTED_LENGTH).replace(/\.$/, '')}`,
  };
}

/** A parsed, measured and validated operation. */
export class Operation {
  readonly type: OperationTypeNode;
  readonly document: DocumentNode;
  private readonly definition: OperationDefinitionNode;
  private readonly fieldCount: number;
  private readonly mentionsCursor: boolean;
  private readonly costVaries: boolean;
  private compiled: CompiledQuery | undefined;
  private runs = 0;

  /** A trusted operation is one of the server's own: compiled at once, and free of limits. */
  constructor(
    private readonly schema: GraphQLSchema,
    query: string,
    name: string | null | undefined,
    readonly trusted = false,
  ) {
    this.document = trusted ? parse(query) : parseWithinLimits(query);
    const definition = getOperationAST(this.document, name);
    if (!definition) throw new Refusal('BAD_REQUEST', 'operationName must pick one operation.');
    this.definition = definition;
    this.type = definition.operation;
    this.mentionsCursor =
      definition.operation === OperationTypeNode.QUERY && /\bcursor\b/.test(query);
    this.costVaries = !trusted && query.includes('$');

    const size = measure(schema, this.document, definition, {});
    this.fieldCount = size.fields;
    if (!trusted) {
      checkRepeats(this.document);
      checkLimit('queryDepth', size.depth);
      checkLimit('queryAliases', size.aliases);
      checkLimit('queryCost', this.costVaries ? size.fields : size.cost);
    }
    const errors = validate(schema, this.document, undefined, { maxErrors: 20 });
    if (errors.length > 0) throw new RequestErrors('GRAPHQL_VALIDATION_FAILED', errors);
    if (trusted) this.compile();
  }

  /** Refuses bad variables, and page sizes that cost too much. Returns the coerced values. */
  checkVariables(variables: Variables): Variables {
    const definitions = this.definition.variableDefinitions ?? [];
    const { coerced, errors } = getVariableValues(this.schema, definitions, variables, {
      maxErrors: 50,
    });
    if (!coerced) throw invalidFields(errors.map(problemOf));
    if (this.costVaries) {
      checkLimit('queryCost', measure(this.schema, this.document, this.definition, coerced).cost);
    }
    return coerced;
  }

  rootFields(coerced: Variables): FieldNode[] {
    const root = this.schema.getRootType(this.type);
    if (!root) return [];
    const fragments = Object.fromEntries(fragmentsOf(this.document));
    const fields = collectFields(
      this.schema,
      fragments,
      coerced,
      root,
      this.definition.selectionSet,
    );
    return [...fields.values()].flatMap((nodes) => nodes.slice(0, 1));
  }

  /** Whether it asks for the event cursor that matches its data. */
  needsSnapshot(coerced: Variables): boolean {
    return (
      this.mentionsCursor && this.rootFields(coerced).some(({ name }) => name.value === 'cursor')
    );
  }

  /** For a subscription, `root` is the event to render. */
  run(context: Context, variables: Variables, root?: unknown): MaybePromise<Result> {
    this.runs += 1;
    if (this.runs === RUNS_BEFORE_COMPILING + 1 && this.fieldCount <= MAX_COMPILED_FIELDS) {
      this.compile();
    }
    context.budget = this.trusted ? Infinity : limits.resultSize;
    const result = this.compiled
      ? this.compiled.query(root, context, variables)
      : execute({
          schema: this.schema,
          document: this.document,
          operationName: this.definition.name?.value,
          rootValue: root,
          contextValue: context,
          variableValues: variables,
        });
    return after(result, (settled) => maskResult(settled, context.services.logger));
  }

  private compile(): void {
    if (this.compiled) return;
    const compiled = compileQuery(this.schema, this.document, this.definition.name?.value);
    if (isCompiledQuery(compiled)) this.compiled = compiled;
  }
}

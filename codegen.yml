schema: schema/schema.graphql
documents: schema/operations/*.graphql
emitLegacyCommonJSImports: false
generates:
  schema/generated/operations/:
    preset: client
    presetConfig:
      fragmentMasking: false
    config:
      useTypeImports: true
      enumsAsTypes: true
      scalars:
        DateTime: string
  schema/generated/validators.ts:
    plugins:
      - fullclean/codegen

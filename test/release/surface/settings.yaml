# Configurations that a release is recorded with. They are only parsed, and nothing is connected to.

# Every key, at a value that is not its default.
given:
  sources:
    survey:
      vendor: cintoo
      baseUrl: http://127.0.0.1:1
      syncEvery: never
      timeout: 45s
      concurrency: 3
      refreshToken: token
      callbackUrl: http://127.0.0.1:2/callback
      accountId: account
      subscriptionId: subscription
      routes: { projectActivity: /projects, userActivity: /users, connectImport: /import }
    ar:
      vendor: rex
      baseUrl: http://127.0.0.1:1
      apiPrefix: /rex-gateway/api/v2
      clientId: id
      clientSecret: secret
    brand:
      vendor: dash
      baseUrl: http://127.0.0.1:1
      loginUrl: http://127.0.0.1:2
      subdomain: acme
      clientId: id
      clientSecret: secret
      refreshToken: token
      callbackUrl: http://127.0.0.1:3/callback
      titleField: Name
    tours:
      vendor: shapespark
      baseUrl: http://127.0.0.1:1
      username: studio
      token: token
      tokens: { annex: other }
      clientId: id
      adminToken: admin
  publicUrl: http://127.0.0.1:4/graph
  cors: { origins: ['http://127.0.0.1:5', '*'] }
  subgraphs:
    geometry: { url: 'http://127.0.0.1:6/graphql', timeout: 2m }
    reviews:
      url: http://127.0.0.1:7/graphql
      schema: reviews.graphql
      scope: write
      headers: { x-team: reviews }
      forwardAuthorization: 'true'
  metrics: { public: 'true' }
  planner: javascript
  database: postgres://user:password@127.0.0.1:8/name?sslmode=disable
  redis: rediss://127.0.0.1:9/2?prefix=graph
  storage: s3://key:secret@bucket/folder?endpoint=http://127.0.0.1:10&region=eu-west-1
  jwt:
    jwksUrl: http://127.0.0.1:11/jwks
    issuer: issuer
    audience: audience
    scopesClaim: scp
    scopePrefix: 'graph:'
    sitesClaim: places
  jobs: { deadline: 12h }
  mesh: { processes: 5, memory: 512MiB, time: 90s, thumbnailLimit: 5MB }
  retention:
    uploads: never
    results: 1d
    jobs: 2d
    webhookDeliveries: 3d
    auditLog: 4d
    deletions: 5d
  webhooks: { allowedNetworks: [127.0.0.0/8, '::1/128'], retryDelays: [500ms, 1m], timeout: 5s }
  limits:
    uploadSize: 5GB
    bodySize: 32MiB
    tokens: 1001
    depth: 12
    fields: 1003
    aliases: 14
    variableDepth: 15
    cost: 1006
    costPerMinute: 1007
    subscriptions: 18
    queuedJobs: 19
    storedBytes: 1TiB

# As little as each block takes, so that the rest are defaults.
default:
  sources:
    survey: { vendor: cintoo, baseUrl: 'http://127.0.0.1:1' }
    ar: { vendor: rex, baseUrl: 'http://127.0.0.1:1', clientId: id, clientSecret: secret }
    brand:
      vendor: dash
      baseUrl: http://127.0.0.1:1
      loginUrl: http://127.0.0.1:2
      subdomain: acme
      clientId: id
      clientSecret: secret
    tours: { vendor: shapespark, baseUrl: 'http://127.0.0.1:1', username: studio, token: token }
  subgraphs:
    reviews: { url: 'http://127.0.0.1:7/graphql' }
  jwt: { jwksUrl: 'http://127.0.0.1:11/jwks', issuer: issuer, audience: audience }
  # Its default depends on the machine.
  mesh: { processes: 2 }

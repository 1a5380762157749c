# The supergraph, in Rover's format. `npm run schema` composes it, and so can `rover supergraph compose`.
# The gateway calls these subgraphs in its own process; the URLs are for serving each one alone.
federation_version: =2.9.3
subgraphs:
  catalog:
    routing_url: http://127.0.0.1:4001/graphql
    schema:
      file: ./schema/subgraphs/catalog.graphql
  cintoo:
    routing_url: http://127.0.0.1:4002/graphql
    schema:
      file: ./schema/subgraphs/cintoo.graphql
  rex:
    routing_url: http://127.0.0.1:4003/graphql
    schema:
      file: ./schema/subgraphs/rex.graphql
  dash:
    routing_url: http://127.0.0.1:4004/graphql
    schema:
      file: ./schema/subgraphs/dash.graphql
  shapespark:
    routing_url: http://127.0.0.1:4005/graphql
    schema:
      file: ./schema/subgraphs/shapespark.graphql
  geometry:
    routing_url: http://127.0.0.1:4006/graphql
    schema:
      file: ./schema/subgraphs/geometry.graphql
  admin:
    routing_url: http://127.0.0.1:4007/graphql
    schema:
      file: ./schema/subgraphs/admin.graphql

/**
 * `sitegraph init` writes this text. Notes begin with `##`, so that any block can be uncommented
 * whole.
 */
export const template = `## Sitegraph's settings. All are optional: to use one, remove the "# " before its lines.
## \${NAME} is read from the environment, which keeps secrets out of this file.
## The manual's configuration page (docs/configuration.md) lists every key.

## A source is one account at a vendor. Its name is part of every id in it, so choose it once.
sources:
  ## Cintoo. Sign in once with "sitegraph login survey".
  # survey:
  #   vendor: cintoo
  #   syncEvery: 5m

  ## REX.
  # ar:
  #   vendor: rex
  #   clientId: your-client-id
  #   clientSecret: \${REX_SECRET}

  ## Dash, at your-company.dash.app. Sign in once with "sitegraph login brand".
  # brand:
  #   vendor: dash
  #   subdomain: your-company
  #   clientId: your-client-id
  #   clientSecret: \${DASH_SECRET}

  ## Shapespark.
  # tours:
  #   vendor: shapespark
  #   username: your-user-name
  #   token: \${SHAPESPARK_TOKEN}

## Where callers reach the gateway, if it is behind a proxy. Download and upload URLs begin with it.
# publicUrl: https://graph.example.com

## The pages that may call the graph from a browser.
# cors:
#   origins: [https://app.example.com]

## What one request, and one key, may use.
# limits:
#   uploadSize: 5GiB
#   costPerMinute: 2000000

## The caps on each process that converts a model.
# mesh:
#   memory: 2GiB
#   time: 10m

## How long files are kept: a duration, or never.
# retention:
#   uploads: 7d
#   results: 30d

## Your own subgraphs, to add fields to Project or File (docs/federation.md).
# subgraphs:
#   reviews:
#     url: http://127.0.0.1:5001/graphql
`;

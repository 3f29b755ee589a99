openapi: 3.1.0
info:
  title: Headwater
  version: 0.1.0
  summary: Tells who most likely started a message.
  description: |
    Post an export of posts, or upload a social graph, under a name. Then name a message, or list the
    accounts that shared it, and get ranked candidates for its source. An answer is a lead to check,
    not proof.

    - Ids are text, stored exactly after trimming. An unknown one that differs from one known account
      only in spelling is that account, with a warning. A JSON integer is the same node as its
      decimal spelling. Replies always carry strings.
    - No request needs a `Content-Type`. Any body may be gzipped.
    - An unknown field or query parameter is a 400 that names it. A null field counts as absent.
    - Later releases may add members, codes and values. Ignore those that you do not know.
    - Every reply has an `X-Request-Id`: yours, if you sent up to 64 letters, digits or `._:-`.
    - Every GET route also answers HEAD, and every route OPTIONS.
  license:
    name: GPL-3.0-or-later
    identifier: GPL-3.0-or-later
servers:
  - url: .
    description: Wherever this document is served, under any path prefix.
security:
  - key: []
  - {}
tags:
  - {name: Detection, description: Who started it.}
  - {name: Graphs, description: 'Named graphs. An edge u→v means that u can pass a message to v.'}
  - {name: History, description: 'Posts and the cascades that they form, from which `auto` learns.'}
  - {name: Cases, description: 'Saved answers, with a title and notes.'}
  - {name: Accuracy, description: Simulated spread and how often each method finds its source.}
  - {name: Jobs, description: 'Evaluations, and writes that were asked not to wait.'}
  - {name: Operations, description: 'Probes, metrics and the console.'}

paths:
  /v1/graphs/{name}/detect:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      operationId: detect
      tags: [Detection]
      summary: Rank the candidates for a message's source
      description: |
        The same request to the same graph version gives the same answer, whatever the order of the
        sharers. The body is JSON, or a text or CSV list of ids with an optional time column. Each
        option may come in the query string instead; the body wins.
      parameters:
        - {name: method, in: query, schema: {$ref: '#/components/schemas/Method'}}
        - {name: solver, in: query, schema: {$ref: '#/components/schemas/Solver'}}
        - {name: steps, in: query, schema: {$ref: '#/components/schemas/Steps'}}
        - {name: top_k, in: query, schema: {type: integer, minimum: 0}}
        - {name: completeness, in: query, description: As JSON text., schema: {type: string}}
        - {name: completeness.sharers, in: query, schema: {$ref: '#/components/schemas/Known'}}
        - {name: completeness.edges, in: query, schema: {$ref: '#/components/schemas/Known'}}
        - {name: prior, in: query, description: As JSON text., schema: {type: string}}
        - {name: source_listed, in: query, description: '`true`, `false` or a chance.', schema: {type: string}}
        - {name: late_start, in: query, description: '`true`, `false` or a chance.', schema: {type: string}}
        - {name: inactive, in: query, description: As JSON text., schema: {type: string}}
        - {name: ongoing, in: query, schema: {type: boolean}}
        - {name: sources, in: query, description: A number or `auto`., schema: {type: string}}
        - {name: confidence, in: query, schema: {$ref: '#/components/schemas/Confidence'}}
        - {name: explain, in: query, schema: {type: boolean}}
        - {name: seed, in: query, schema: {$ref: '#/components/schemas/Seed'}}
        - $ref: '#/components/parameters/column'
        - $ref: '#/components/parameters/time_column'
        - $ref: '#/components/parameters/header'
        - $ref: '#/components/parameters/skip_rows'
        - $ref: '#/components/parameters/delimiter'
        - $ref: '#/components/parameters/encoding'
        - $ref: '#/components/parameters/timezone'
        - $ref: '#/components/parameters/date_order'
        - $ref: '#/components/parameters/sheet'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/ids'
        - $ref: '#/components/parameters/replies'
        - $ref: '#/components/parameters/account'
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/post'
        - $ref: '#/components/parameters/parent'
        - $ref: '#/components/parameters/via'
        - $ref: '#/components/parameters/link'
        - $ref: '#/components/parameters/text'
        - {name: cascade, in: query, description: "With an empty body, a stored cascade's id. With a file, the column that names the message.", schema: {type: string}}
        - {name: X-Timing, in: header, description: Any value asks for `Server-Timing`., schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: '#/components/schemas/Query'
                - $ref: '#/components/schemas/Active'
            examples:
              claim: {summary: Trace a claim in your own words, value: {claim: The town hall is under water}}
              message: {summary: Trace a stored message, value: {cascade: ID, explain: true}}
              list: {summary: Trace a list of sharers, value: {active: [markets_18, markets_23, markets_32, markets_40], top_k: 3}}
          text/csv: {schema: {type: string}}
          text/plain: {schema: {type: string}}
      responses:
        '200':
          description: The answer.
          headers:
            Server-Timing:
              description: Milliseconds for queue, parse, lookup, subgraph, solve and reply.
              schema: {type: string}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Answer'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/detect/batch:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      operationId: detectBatch
      tags: [Detection]
      summary: Answer many requests on one graph version
      description: All workers share the batch, under one deadline.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [requests]
              additionalProperties: false
              properties:
                requests: {type: array, maxItems: 100000, items: {$ref: '#/components/schemas/Query'}}
            example: {requests: [{active: [markets_18, markets_23]}, {active: [markets_32, markets_40]}]}
      responses:
        '200':
          description: The answers in order, with a problem in the place of each that failed.
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results:
                    type: array
                    items:
                      oneOf:
                        - $ref: '#/components/schemas/Answer'
                        - $ref: '#/components/schemas/Problem'
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/methods:
    get:
      operationId: listMethods
      tags: [Detection]
      summary: List the methods
      responses:
        '200':
          description: Every value of `method`, the default first.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Methods'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/preview:
    post:
      operationId: preview
      tags: [Graphs]
      summary: Show how a file would be read
      description: Tells what kind of file it is, and gives a few of its rows in words. It stores nothing.
      parameters:
        - {name: kind, in: query, description: 'What to read it as, in place of what it looks like.', schema: {$ref: '#/components/schemas/FileKind'}}
        - {name: partial, in: query, description: 'The body is only the first part of a larger file of posts, and may stop anywhere.', schema: {type: boolean}}
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/direction'
        - $ref: '#/components/parameters/weights'
        - $ref: '#/components/parameters/source'
        - $ref: '#/components/parameters/target'
        - $ref: '#/components/parameters/weight'
        - $ref: '#/components/parameters/label'
        - $ref: '#/components/parameters/decimal'
        - $ref: '#/components/parameters/merge_ids'
        - $ref: '#/components/parameters/column'
        - $ref: '#/components/parameters/time_column'
        - $ref: '#/components/parameters/header'
        - $ref: '#/components/parameters/skip_rows'
        - $ref: '#/components/parameters/delimiter'
        - $ref: '#/components/parameters/encoding'
        - $ref: '#/components/parameters/timezone'
        - $ref: '#/components/parameters/date_order'
        - $ref: '#/components/parameters/sheet'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/ids'
        - $ref: '#/components/parameters/replies'
        - $ref: '#/components/parameters/account'
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/post'
        - $ref: '#/components/parameters/parent'
        - $ref: '#/components/parameters/via'
        - $ref: '#/components/parameters/link'
        - $ref: '#/components/parameters/text'
        - $ref: '#/components/parameters/cascade'
      requestBody:
        required: true
        x-example-file: posts.csv
        content:
          application/octet-stream: {schema: {$ref: '#/components/schemas/Upload'}}
      responses:
        '200':
          description: How it reads.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Preview'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs:
    get:
      operationId: listGraphs
      tags: [Graphs]
      summary: List the graphs
      responses:
        '200':
          description: The graphs, by name.
          content:
            application/json:
              schema:
                type: object
                required: [graphs]
                properties:
                  graphs: {type: array, items: {$ref: '#/components/schemas/Graph'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/If-Match'
      - $ref: '#/components/parameters/If-None-Match'
    get:
      operationId: describeGraph
      tags: [Graphs]
      summary: Describe a graph
      responses:
        '200': {$ref: '#/components/responses/Graph'}
        '304': {$ref: '#/components/responses/NotModified'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    put:
      operationId: putGraph
      tags: [Graphs]
      summary: Create or replace a graph from a file
      description: |
        Atomic, and durable before the reply. A replaced graph keeps its past cascades. Needs a
        write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/direction'
        - $ref: '#/components/parameters/weights'
        - $ref: '#/components/parameters/source'
        - $ref: '#/components/parameters/target'
        - $ref: '#/components/parameters/weight'
        - $ref: '#/components/parameters/label'
        - $ref: '#/components/parameters/decimal'
        - $ref: '#/components/parameters/merge_ids'
        - $ref: '#/components/parameters/header'
        - $ref: '#/components/parameters/skip_rows'
        - $ref: '#/components/parameters/delimiter'
        - $ref: '#/components/parameters/encoding'
        - $ref: '#/components/parameters/timezone'
        - $ref: '#/components/parameters/date_order'
        - $ref: '#/components/parameters/sheet'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/ids'
        - $ref: '#/components/parameters/replies'
        - $ref: '#/components/parameters/account'
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/post'
        - $ref: '#/components/parameters/parent'
        - $ref: '#/components/parameters/via'
        - $ref: '#/components/parameters/link'
        - $ref: '#/components/parameters/text'
        - $ref: '#/components/parameters/cascade'
      requestBody:
        required: true
        description: |
          An edge list or an export of posts, as text or xlsx; JSON (`Edges`, or node-link); GraphML,
          GEXF, GML, GDF, Pajek or Matrix Market. It may be gzipped or zipped.
        x-example-file: edges.csv
        content:
          application/octet-stream: {schema: {$ref: '#/components/schemas/Upload'}}
      responses:
        '200': {$ref: '#/components/responses/Graph'}
        '201': {$ref: '#/components/responses/Graph'}
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteGraph
      tags: [Graphs]
      summary: Delete a graph, with its posts, cascades and saved cases
      description: Needs a write key.
      responses:
        '204': {description: Deleted.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/edges:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/If-Match'
      - $ref: '#/components/parameters/If-None-Match'
    get:
      operationId: exportEdges
      tags: [Graphs]
      summary: Export the edges
      parameters:
        - {name: format, in: query, schema: {enum: [csv, json]}, description: By default `csv`.}
      responses:
        '200':
          description: CSV as `source,target,weight`, or JSON, which loads back exactly.
          headers: {ETag: {$ref: '#/components/headers/ETag'}}
          content:
            text/csv: {schema: {type: string}}
            application/json: {schema: {$ref: '#/components/schemas/Edges'}}
        '304': {$ref: '#/components/responses/NotModified'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    patch:
      operationId: patchEdges
      tags: [Graphs]
      summary: Add, change and remove edges
      description: |
        Makes a new version, with the derived weights that a fresh upload would give. Weights are in
        the upload's terms: probabilities or counts. Needs a write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - name: direction
          in: query
          description: How to read the pairs. By default they are read as the export writes them.
          schema: {$ref: '#/components/schemas/Direction'}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                upsert: {type: array, items: {$ref: '#/components/schemas/Edge'}}
                remove: {type: array, items: {$ref: '#/components/schemas/Edge'}}
            example: {upsert: [[markets_18, markets_40, 0.2]]}
      responses:
        '200': {$ref: '#/components/responses/Graph'}
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/cascades:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/If-Match'
      - $ref: '#/components/parameters/If-None-Match'
    get:
      operationId: exportCascades
      tags: [History]
      summary: Export the cascades, or list and search them
      parameters:
        - {name: format, in: query, description: '`summary` gives a list in pages, largest first. By default `json`.', schema: {enum: [json, csv, summary]}}
        - $ref: '#/components/parameters/q'
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The cascades, in a form that can be posted back, or their summaries.
          headers: {ETag: {$ref: '#/components/headers/ETag'}}
          content:
            application/json:
              schema:
                anyOf: [{$ref: '#/components/schemas/Cascades'}, {$ref: '#/components/schemas/CascadeSummaries'}]
            text/csv: {schema: {type: string}}
        '304': {$ref: '#/components/responses/NotModified'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    post:
      operationId: addCascades
      tags: [History]
      summary: Add past cascades and learn from them
      description: |
        Replies once they are learned and stored; the previous version serves meanwhile. A repeated
        `id` replaces. Needs a write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/header'
        - $ref: '#/components/parameters/skip_rows'
        - $ref: '#/components/parameters/delimiter'
        - $ref: '#/components/parameters/encoding'
        - $ref: '#/components/parameters/timezone'
        - $ref: '#/components/parameters/date_order'
        - $ref: '#/components/parameters/sheet'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/ids'
        - $ref: '#/components/parameters/replies'
        - $ref: '#/components/parameters/account'
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/post'
        - $ref: '#/components/parameters/parent'
        - $ref: '#/components/parameters/via'
        - $ref: '#/components/parameters/link'
        - $ref: '#/components/parameters/text'
        - $ref: '#/components/parameters/cascade'
      requestBody:
        required: true
        description: |
          A table with the columns `cascade,node,time`, JSON in the form of `Cascades`, or an export of
          posts. It may be gzipped or zipped.
        x-example-file: shares.csv
        content:
          application/octet-stream: {schema: {$ref: '#/components/schemas/Upload'}}
      responses:
        '200': {$ref: '#/components/responses/Graph'}
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: forgetCascades
      tags: [History]
      summary: Forget all cascades and imported posts
      description: Needs a write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
      responses:
        '202': {$ref: '#/components/responses/Started'}
        '204': {description: Forgotten.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/cascades/{id}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/If-Match'
      - $ref: '#/components/parameters/If-None-Match'
      - $ref: '#/components/parameters/id'
    get:
      operationId: getCascade
      tags: [History]
      summary: Show one cascade
      responses:
        '200':
          description: The cascade.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Cascade'}}
        '304': {$ref: '#/components/responses/NotModified'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteCascade
      tags: [History]
      summary: Delete one cascade, with its posts
      description: Needs a write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
      responses:
        '202': {$ref: '#/components/responses/Started'}
        '204': {description: Deleted.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/posts:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      operationId: listPosts
      tags: [History]
      summary: List and search the posts
      description: |
        With `q`, the posts that have all its words and phrases; or, if none has, those that have most
        of the words. Letter case, accents and endings do not matter.
      parameters:
        - {name: q, in: query, description: 'Words in any order; a phrase in straight or curly quotes; a link; or a post''s address.', schema: {type: string}}
        - {name: account, in: query, description: Only this account's posts., schema: {type: string}}
        - {name: platform, in: query, description: Only this platform's., schema: {type: string}}
        - {name: cascade, in: query, description: Only this message's., schema: {type: string}}
        - {name: kind, in: query, schema: {enum: [original, reshare, quote, reply]}}
        - {name: since, in: query, description: 'A time, a date or Unix seconds. Posts with no time are then left out.', schema: {type: string}}
        - {name: until, in: query, description: 'The same. It is inclusive, and a date includes its day.', schema: {type: string}}
        - {name: order, in: query, description: 'With `q`, by default the best match is first. Otherwise the oldest is.', schema: {enum: [match, time]}}
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The posts.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Posts'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    post:
      operationId: importPosts
      tags: [History]
      summary: Import an export of posts
      description: |
        Groups the posts into cascades and learns from them. A free name becomes a graph with no
        edges; uploaded edges stay as they are. Posts that are already there change nothing, and new
        posts of a known message join its cascade. The same file with other parameters replaces its
        earlier import. A file that fails changes nothing. Needs a write key.
      parameters:
        - $ref: '#/components/parameters/If-Match'
        - $ref: '#/components/parameters/If-None-Match'
        - {name: platform, in: query, description: 'The platform or collection that the ids belong to, where the file does not show it.', schema: {type: string, minLength: 1, maxLength: 63}}
        - {name: file, in: query, description: "The file's name, to keep with the import.", schema: {type: string, maxLength: 255}}
        - {name: keep_text, in: query, description: "Whether to keep whole texts, as is done by default. `false` keeps only the first 120 bytes of each text.", schema: {type: boolean}}
        - {name: dry_run, in: query, description: '`true` gives the reply, with sample rows, and stores nothing.', schema: {type: boolean}}
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/header'
        - $ref: '#/components/parameters/skip_rows'
        - $ref: '#/components/parameters/delimiter'
        - $ref: '#/components/parameters/encoding'
        - $ref: '#/components/parameters/timezone'
        - $ref: '#/components/parameters/date_order'
        - $ref: '#/components/parameters/sheet'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/ids'
        - $ref: '#/components/parameters/replies'
        - $ref: '#/components/parameters/account'
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/post'
        - $ref: '#/components/parameters/parent'
        - $ref: '#/components/parameters/via'
        - $ref: '#/components/parameters/link'
        - $ref: '#/components/parameters/text'
        - $ref: '#/components/parameters/cascade'
      requestBody:
        required: true
        description: A table, JSON or JSON Lines, as a collection tool wrote it. It may be gzipped or zipped.
        x-example-file: posts.csv
        content:
          application/octet-stream: {schema: {$ref: '#/components/schemas/Upload'}}
      responses:
        '200': {$ref: '#/components/responses/Graph'}
        '201': {$ref: '#/components/responses/Graph'}
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/posts/{key}:
    parameters:
      - $ref: '#/components/parameters/name'
      - {name: key, in: path, required: true, schema: {type: string}}
    get:
      operationId: getPost
      tags: [History]
      summary: Show one post
      responses:
        '200':
          description: The post.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Post'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/pairs:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      operationId: listPairs
      tags: [History]
      summary: Count the pairs of accounts that share within seconds of each other
      description: These are counted facts. Newsrooms and fans make such pairs too, so they do not show coordination.
      parameters:
        - {name: within, in: query, description: 'The most seconds between the two shares. By default 10.', schema: {type: integer, minimum: 0, maximum: 86400}}
        - {name: min_messages, in: query, description: 'The fewest messages in which that happened. By default 3.', schema: {type: integer, minimum: 1}}
        - {name: account, in: query, description: Only the pairs that have this account., schema: {type: string}}
        - {name: format, in: query, description: '`csv` gives every pair, unless there is a `limit`.', schema: {enum: [json, csv]}}
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The pairs with most messages come first.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Pairs'}}
            text/csv: {schema: {type: string}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/imports:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      operationId: listImports
      tags: [History]
      summary: List the imports
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The imports.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Imports'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/imports/{id}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/If-Match'
      - $ref: '#/components/parameters/If-None-Match'
      - $ref: '#/components/parameters/id'
    delete:
      operationId: undoImport
      tags: [History]
      summary: Undo an import
      description: Posts that another import holds too are kept. Needs a write key.
      parameters:
        - $ref: '#/components/parameters/Prefer'
      responses:
        '202': {$ref: '#/components/responses/Started'}
        '204': {description: Undone.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/accounts:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      operationId: listAccounts
      tags: [History]
      summary: List and search the accounts
      parameters:
        - $ref: '#/components/parameters/q'
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: Those who start most come first.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Accounts'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/accounts/{id}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/id'
    get:
      operationId: getAccount
      tags: [History]
      summary: Show what an account started and joined
      responses:
        '200':
          description: The account.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Account'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: eraseAccount
      tags: [History]
      summary: Erase an account
      description: >-
        Needs a write key, and cannot be undone. Removes the account's posts and edges and what was
        learned of it, takes it out of saved cases, and leaves it out of later data. Others'
        reshares of it remain, from someone unknown. Other people's texts, the notes of cases and
        backups are not reached.
      parameters:
        - $ref: '#/components/parameters/If-Match'
        - $ref: '#/components/parameters/Prefer'
        - {name: even_if_absent, in: query, description: 'Keep the account out though the graph does not have it, in place of 404.', schema: {type: boolean}}
      responses:
        '200':
          description: How many of each were removed or changed. All are 0 if it was erased before.
          headers: {ETag: {$ref: '#/components/headers/ETag'}}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Erased'}}
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/cases:
    parameters: [{$ref: '#/components/parameters/name'}]
    get:
      operationId: listCases
      tags: [Cases]
      summary: List the saved cases
      parameters:
        - $ref: '#/components/parameters/check'
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The cases, newest first.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Cases'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    post:
      operationId: saveCase
      tags: [Cases]
      summary: Answer a request and save the answer
      description: >-
        Needs a write key. With the graph's version in `If-Match`, the answer that is saved is the
        one that this version gave you.
      parameters: [{$ref: '#/components/parameters/If-Match'}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [request]
              additionalProperties: false
              properties:
                title: {type: string, maxLength: 200}
                notes: {type: string, maxLength: 20000}
                request: {$ref: '#/components/schemas/Query'}
                evidence:
                  type: object
                  description: What you know besides, to be kept with the case. At most 1 MiB.
                  additionalProperties: false
                  properties:
                    warnings: {$ref: '#/components/schemas/CaseWarnings'}
                    checks: {$ref: '#/components/schemas/CaseChecks'}
                    simulated: {$ref: '#/components/schemas/CaseSimulated'}
                    accuracy: {$ref: '#/components/schemas/CaseAccuracy'}
                    extra: {$ref: '#/components/schemas/CaseExtra'}
            example: {title: Flood photo, request: {active: [markets_32, markets_40]}}
      responses:
        '201':
          description: The case.
          headers: {ETag: {$ref: '#/components/headers/CaseETag'}}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Case'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/cases/{id}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/id'
    get:
      operationId: getCase
      tags: [Cases]
      summary: Show a case as it was answered
      parameters:
        - $ref: '#/components/parameters/check'
        - $ref: '#/components/parameters/If-None-Match'
      responses:
        '200':
          description: The case, whatever became of the graph's edges and posts.
          headers: {ETag: {$ref: '#/components/headers/CaseETag'}}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Case'}}
        '304': {description: You have this case as it is.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    patch:
      operationId: changeCase
      tags: [Cases]
      summary: Change a case's title or notes
      description: Needs a write key. `If-Match` takes the case's own ETag.
      parameters: [{$ref: '#/components/parameters/If-Match'}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                title: {type: string}
                notes: {type: string}
                evidence:
                  type: object
                  description: Of the evidence, only the accuracy can be set later.
                  additionalProperties: false
                  properties: {accuracy: {$ref: '#/components/schemas/CaseAccuracy'}}
            example: {notes: Asked the account for comment.}
      responses:
        '200':
          description: The case.
          headers: {ETag: {$ref: '#/components/headers/CaseETag'}}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Case'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteCase
      tags: [Cases]
      summary: Delete a case
      description: Needs a write key. `If-Match` takes the case's own ETag.
      parameters: [{$ref: '#/components/parameters/If-Match'}]
      responses:
        '204': {description: Deleted.}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/simulate:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      operationId: simulate
      tags: [Accuracy]
      summary: Simulate one cascade
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                source: {$ref: '#/components/schemas/Id', description: By default a uniform draw.}
                model: {$ref: '#/components/schemas/Model'}
                min_size: {type: integer, minimum: 1, description: Smaller cascades are drawn again.}
                max_size: {type: integer, minimum: 1, description: So are larger ones.}
                delay: {$ref: '#/components/schemas/Delay'}
                recovery: {$ref: '#/components/schemas/Recovery'}
                stop_at: {$ref: '#/components/schemas/StopAt'}
                seed: {$ref: '#/components/schemas/Seed'}
            example: {min_size: 10, seed: 1}
      responses:
        '200':
          description: The cascade.
          content:
            application/json:
              schema:
                type: object
                required: [graph, source, active, tree]
                properties:
                  graph: {$ref: '#/components/schemas/GraphVersion'}
                  source: {type: string}
                  active: {type: array, items: {type: string}, description: In order of sharing.}
                  times: {type: array, items: {type: number}, description: 'When each of `active` shared, from 0, in mean delays or steps.'}
                  tree: {$ref: '#/components/schemas/Tree'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/graphs/{name}/evaluate:
    parameters: [{$ref: '#/components/parameters/name'}]
    post:
      operationId: evaluate
      tags: [Accuracy]
      summary: Measure how often each method is right
      description: Starts a job. Needs a write key.
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/Evaluation'}, example: {trials: 100}}
      responses:
        '202': {$ref: '#/components/responses/Started'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/jobs:
    get:
      operationId: listJobs
      tags: [Jobs]
      summary: List the jobs
      parameters:
        - {name: graph, in: query, description: Only this graph's., schema: {$ref: '#/components/schemas/Name'}}
        - {name: state, in: query, description: Only those in this state., schema: {$ref: '#/components/schemas/JobState'}}
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: The jobs, newest first.
          content:
            application/json: {schema: {$ref: '#/components/schemas/Jobs'}}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /v1/jobs/{id}:
    parameters: [{$ref: '#/components/parameters/id'}]
    get:
      operationId: getJob
      tags: [Jobs]
      summary: Show a job's progress and result
      responses:
        '200': {$ref: '#/components/responses/Job'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: cancelJob
      tags: [Jobs]
      summary: Cancel a job
      description: A job that has ended stays as it is. Needs a write key.
      responses:
        '200': {$ref: '#/components/responses/Job'}
        4XX: {$ref: '#/components/responses/Problem'}
        5XX: {$ref: '#/components/responses/Problem'}

  /healthz:
    get:
      operationId: health
      tags: [Operations]
      summary: Tell whether the daemon is alive
      security: []
      responses:
        '200':
          description: It is, however busy its workers are.
          content:
            application/json:
              schema:
                type: object
                required: [status, version]
                properties: {status: {const: alive}, version: {type: string}}
        4XX: {$ref: '#/components/responses/Problem'}

  /readyz:
    get:
      operationId: ready
      tags: [Operations]
      summary: Tell whether the daemon is ready
      security: []
      responses:
        '200':
          description: Its graphs are loaded and it is not draining.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {const: ready}}}
        4XX: {$ref: '#/components/responses/Problem'}
        '503': {$ref: '#/components/responses/Problem'}

  /metrics:
    get:
      operationId: metrics
      tags: [Operations]
      summary: Give metrics for Prometheus
      responses:
        '200':
          description: The text exposition format.
          content: {text/plain: {schema: {type: string}}}
        4XX: {$ref: '#/components/responses/Problem'}

  /openapi.yaml:
    get:
      operationId: openapi
      tags: [Operations]
      summary: Give this document
      security: []
      responses:
        '200':
          description: This document.
          content: {application/yaml: {schema: {type: string}}}
        4XX: {$ref: '#/components/responses/Problem'}

  /reference:
    get:
      operationId: reference
      tags: [Operations]
      summary: Give this document as a web page
      security: []
      responses:
        '200':
          description: The page.
          content: {text/html: {schema: {type: string}}}
        4XX: {$ref: '#/components/responses/Problem'}

  /:
    get:
      operationId: console
      tags: [Operations]
      summary: Give the web console
      security: []
      responses:
        '200':
          description: Its page.
          content: {text/html: {schema: {type: string}}}
        4XX: {$ref: '#/components/responses/Problem'}

  /console/{file}:
    parameters: [{name: file, in: path, required: true, schema: {type: string}}]
    get:
      operationId: consoleFile
      tags: [Operations]
      summary: Give a file that the console uses
      description: Their names and contents change from release to release.
      security: []
      responses:
        '200':
          description: The file.
          content:
            text/css: {schema: {type: string}}
            text/csv: {schema: {type: string}}
            application/json: {schema: {}}
            text/javascript: {schema: {type: string}}
            text/plain: {schema: {type: string}}
            image/svg+xml: {schema: {type: string}}
        4XX: {$ref: '#/components/responses/Problem'}

  /console/{folder}/{file}:
    parameters:
      - {name: folder, in: path, required: true, schema: {type: string}}
      - {name: file, in: path, required: true, schema: {type: string}}
    get:
      operationId: consoleFolderFile
      tags: [Operations]
      summary: Give a file from one of the console's folders
      description: Their names and contents change from release to release.
      security: []
      responses:
        '200':
          description: The file.
          content:
            text/css: {schema: {type: string}}
            text/csv: {schema: {type: string}}
            application/json: {schema: {}}
            text/javascript: {schema: {type: string}}
            text/plain: {schema: {type: string}}
            image/svg+xml: {schema: {type: string}}
        4XX: {$ref: '#/components/responses/Problem'}

components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: |
        Once the daemon has keys, send one as `Authorization: Bearer KEY`. A read key may detect, simulate
        and read. To a key that is limited to some graphs, the others and their jobs do not exist.

  headers:
    ETag: {description: "The graph's version, in quotes.", schema: {type: string}}
    CaseETag: {description: 'A tag, in quotes, that changes whenever the case does.', schema: {type: string}}

  parameters:
    check: {name: check, in: query, description: 'Answer each case again on today''s data, and add `changed`.', schema: {type: boolean}}
    name: {name: name, in: path, required: true, schema: {$ref: '#/components/schemas/Name'}}
    If-Match: {name: If-Match, in: header, description: Act only on this version., schema: {type: string}}
    If-None-Match:
      name: If-None-Match
      in: header
      description: '`*` to create only; on a GET, a version that you already have.'
      schema: {type: string}
    id: {name: id, in: path, required: true, description: Percent-encoded., schema: {type: string}}
    Prefer: {name: Prefer, in: header, description: '`respond-async` gives 202 and a job once the body is read, in place of waiting for the learning.', schema: {type: string}}
    q: {name: q, in: query, description: 'Text to search for, whatever its case.', schema: {type: string}}
    limit: {name: limit, in: query, description: 'The most items on a page. By default 50.', schema: {type: integer, minimum: 1, maximum: 1000}}
    after: {name: after, in: query, description: 'The previous page''s `next`.', schema: {type: string}}
    format: {name: format, in: query, description: 'By default it is recognised.', schema: {enum: [auto, edges, json, graphml, gexf, mtx, gml, gdf, pajek]}}
    direction:
      name: direction
      in: query
      description: |
        `forward`: the row `u v` means that u can pass a message to v. `reverse`: u follows or
        reshares v. By default the file or its columns' names decide, and failing that it is `forward`.
      schema: {$ref: '#/components/schemas/Direction'}
    weights:
      name: weights
      in: query
      description: |
        `probability`; `count` (divided by the sum into the receiving node); `weighted-cascade`
        (1 / in-degree); `constant:P`; or the default, `auto`, which takes weights in [0, 1] as
        probabilities, larger ones as counts, and none or all 1 as `weighted-cascade`.
      schema: {type: string}
    source: {name: source, in: query, description: 'Of edges: the first end''s column (a name or 1-based number) or attribute.', schema: {type: string}}
    target: {name: target, in: query, description: 'The same for the second end.', schema: {type: string}}
    weight: {name: weight, in: query, description: 'The same for the weight, or `none` to leave the weights out.', schema: {type: string}}
    label: {name: label, in: query, description: 'The node attribute to use as the id, or `none`.', schema: {type: string}}
    decimal: {name: decimal, in: query, description: 'The decimal mark.', schema: {enum: [point, comma]}}
    merge_ids: {name: merge_ids, in: query, description: 'Take ids for one account if they differ only in letter case, a leading @, a profile URL, Unicode form or a trailing .0.', schema: {type: boolean}}
    column: {name: column, in: query, description: 'Of a list of sharers: the ids'' column, by name or 1-based number.', schema: {type: string}}
    time_column: {name: time_column, in: query, description: 'The same for its times, or `none`.', schema: {type: string}}
    timezone: {name: timezone, in: query, description: 'An IANA name or an offset, for times that have none. By default UTC.', schema: {type: string}}
    date_order: {name: date_order, in: query, schema: {$ref: '#/components/schemas/DateOrder'}}
    sheet: {name: sheet, in: query, description: 'A workbook''s sheet or a zip''s file, by name or 1-based number.', schema: {type: string}}
    group: {name: group, in: query, description: 'What makes posts one message. `reshare`: a reshare or quote joins its parent. `link`, the default: so do posts of the same link. `text`: and of nearly the same text.', schema: {enum: [reshare, link, text]}}
    ids: {name: ids, in: query, description: 'What names an account. By default the kind that the graph knows, else `handle` if the file has handles.', schema: {enum: [handle, id]}}
    replies: {name: replies, in: query, description: '`true` counts a reply as a share.', schema: {type: boolean}}
    account: {name: account, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the account that posted; or `@name` if that one account posted them all.', schema: {type: string}}
    time: {name: time, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the post''s time.', schema: {type: string}}
    post: {name: post, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the post''s id.', schema: {type: string}}
    parent: {name: parent, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the id of the post that it reshares.', schema: {type: string}}
    via: {name: via, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the account that it reshares.', schema: {type: string}}
    link: {name: link, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the link that it shares.', schema: {type: string}}
    text: {name: text, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of its text.', schema: {type: string}}
    cascade: {name: cascade, in: query, description: 'Of posts: the column (a name or 1-based number) or dotted JSON path of the message that it belongs to.', schema: {type: string}}
    header: {name: header, in: query, description: Whether the first row names the columns., schema: {type: boolean}}
    skip_rows: {name: skip_rows, in: query, description: Lines to pass over at the start., schema: {type: integer, minimum: 0}}
    delimiter: {name: delimiter, in: query, description: What separates the columns., schema: {type: string}}
    encoding: {name: encoding, in: query, description: The text's encoding., schema: {type: string}}

  responses:
    Problem:
      description: What went wrong and what to do. A 503 has `Retry-After`.
      content:
        application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}
    NotModified: {description: You have this version.}
    Graph:
      description: The graph's description. The status is 201 for a new name.
      headers: {ETag: {$ref: '#/components/headers/ETag'}}
      content:
        application/json: {schema: {$ref: '#/components/schemas/Graph'}}
    Started:
      description: The job has been queued.
      headers:
        Location: {description: 'The job, as `/v1/jobs/{id}`.', schema: {type: string}}
      content:
        application/json: {schema: {$ref: '#/components/schemas/Job'}}
    Job:
      description: The job.
      content:
        application/json: {schema: {$ref: '#/components/schemas/Job'}}

  schemas:
    Name: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$'}
    Id: {type: [string, integer], description: An account. At most 4096 bytes.}
    Time:
      type: [string, number]
      description: |
        Unix seconds, milliseconds or microseconds; RFC 3339; or a date, with or without its time of
        day, as spreadsheets and platforms write it. A bare date is the whole day.
    Instant: {type: string, format: date-time}
    Upload:
      description: A file's own bytes or text, not quoted as JSON. Its kind is recognised, whatever the `Content-Type`.
      anyOf: [{type: string, format: binary}, {type: string, minLength: 1}]
    DateOrder: {enum: [dmy, mdy], description: Whether the day or the month comes first in 3/4/2024. By default the other dates tell.}
    FileKind: {enum: [posts, edges, cascades, sharers]}
    Next: {type: [string, 'null'], description: 'Send it as `after` for the next page. Null on the last.'}
    Direction: {enum: [forward, reverse, both]}
    Model: {enum: [ic, lt, si, sir], description: 'Independent Cascade (the default), Linear Threshold, SI or SIR.'}
    Delay: {enum: [exponential, normal, lognormal], description: 'The law of the time that a message takes along an edge. By default time moves in whole steps, but an evaluation of `ic` or `lt` with `times` takes `exponential`.'}
    Recovery: {type: number, exclusiveMinimum: 0, maximum: 1, description: 'For `sir`: the chance in each step that a sharer stops passing it on. By default 0.2.'}
    StopAt: {type: integer, minimum: 1, description: 'Stop once so many have shared, while it is still spreading.'}
    SourceListed:
      type: [boolean, number]
      minimum: 0
      maximum: 1
      description: |
        Whether the list includes the source, or the chance of that beforehand. By default a stated
        `completeness.sharers`, else 0.8.
    Seed: {type: integer, minimum: 0, description: By default 0.}
    Share: {type: number, minimum: 0, maximum: 1}
    Known: {type: number, exclusiveMinimum: 0, maximum: 1}
    Confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, description: The credible set's level. By default 0.9.}
    Method:
      enum: [auto, forest, learned, no-loops, self-loops, naive, random, max-out-degree, min-in-degree, max-degree-ratio,
             influence, arborescence, mcmc, exact, posterior, jordan, rumor-centrality, most-followers,
             most-followers-among-sharers, earliest, most-started, lpsi, lisn, netsleuth, pearson]
      description: |
        `GET /v1/methods` says what each needs. The default, `auto`, is exactly `no-loops` when some
        sharer reaches all the others and neither the request nor the graph's history brings further
        evidence. Otherwise it is `forest`, or `learned` on a graph with history. Both allow for gaps and for a
        source that is not listed.
    Methods:
      type: object
      required: [methods]
      properties:
        methods:
          type: array
          items:
            type: object
            required: [name, title, needs, random_walk, probabilistic, compared]
            properties:
              name: {$ref: '#/components/schemas/Method'}
              title: {type: string}
              needs:
                type: array
                description: '`complete_evidence`: the graph knows every sharer, and one of them reaches all the others. `edges`: it says nothing on a graph with none.'
                items: {enum: [complete_evidence, edges, times, history]}
              random_walk: {type: boolean, description: It takes `steps`.}
              probabilistic: {type: boolean, description: 'Its scores are chances, not just an order.'}
              compared: {type: boolean, description: Evaluation runs it by default.}
    Solver: {enum: [direct, random-walk], description: '`direct` unless `steps` is given.'}
    Steps:
      type: integer
      minimum: 1
      description: The random walk's length, or how many samples `mcmc` and `posterior` draw.
    Completeness:
      type: object
      additionalProperties: false
      description: The share of the sharers, and of the edges, that is known.
      properties:
        sharers: {$ref: '#/components/schemas/Known'}
        edges: {$ref: '#/components/schemas/Known'}

    Active:
      type: array
      description: Who shared. Repeats count once.
      items:
        oneOf:
          - $ref: '#/components/schemas/Id'
          - type: object
            required: [node]
            additionalProperties: false
            properties:
              node: {$ref: '#/components/schemas/Id'}
              time: {$ref: '#/components/schemas/Time'}
              via: {$ref: '#/components/schemas/Id', description: 'The account that this one reshared. It is an earlier sharer, listed or not.'}
              span: {type: number, minimum: 0, description: 'It shared up to this many seconds after `time`. By default a day for a bare date.'}

    Query:
      type: object
      description: It has `active`, `cascade` or `claim`. Beside either of the others, `active` adds sharers.
      additionalProperties: false
      properties:
        active: {$ref: '#/components/schemas/Active'}
        cascade: {type: [string, integer], description: 'The id of a stored cascade, which then does not teach its own answer.'}
        claim: {$ref: '#/components/schemas/Claim'}
        inactive: {type: array, items: {$ref: '#/components/schemas/Id'}, description: 'Accounts that were checked and ruled out. Each gets nothing, and the other chances keep their proportions.'}
        source_listed: {$ref: '#/components/schemas/SourceListed'}
        late_start: {type: [boolean, number], minimum: 0, maximum: 1, description: 'Whether the first sharers are missing too, and not only the source, or the chance of that. By default false.'}
        ongoing: {type: boolean, description: The message was still spreading when the list was taken.}
        sources:
          description: How many accounts started it independently. By default 1.
          oneOf: [{type: integer, minimum: 1, maximum: 1000}, {const: auto}]
        timezone: {type: string, description: 'An IANA name or an offset, for times that have none. By default UTC.'}
        date_order: {$ref: '#/components/schemas/DateOrder'}
        method: {$ref: '#/components/schemas/Method'}
        solver: {$ref: '#/components/schemas/Solver'}
        steps: {$ref: '#/components/schemas/Steps'}
        top_k: {type: integer, minimum: 0, description: 'How many candidates to list: by default 10, and 0 for all.'}
        completeness: {$ref: '#/components/schemas/Completeness'}
        prior:
          type: object
          description: Each account's relative odds of starting a message. Others have 1; 0 rules one out.
          additionalProperties: {type: number, minimum: 0}
        confidence: {$ref: '#/components/schemas/Confidence'}
        explain: {type: boolean, description: 'Add `reasons`, `sharers` and the likeliest spread `tree`.'}
        seed: {$ref: '#/components/schemas/Seed'}

    Claim:
      description: Asks who was first to make a claim. A bare string is a text or a link.
      oneOf:
        - {type: string}
        - type: object
          description: It has one of `text`, `url` and `post`.
          additionalProperties: false
          properties:
            text: {type: string, description: 'The claim, in the language of the posts. At most 40,000 bytes.'}
            url: {type: string, description: 'A post''s address, or a link that posts share.'}
            post: {type: string, description: A post's key.}
            include: {type: array, maxItems: 1000, items: {type: string}, description: The keys of posts that make the claim.}
            exclude: {type: array, maxItems: 1000, items: {type: string}, description: The keys of posts that do not.}
            since: {$ref: '#/components/schemas/Time'}
            until: {$ref: '#/components/schemas/Time'}

    Answer:
      type: object
      required: [graph, method, status, active_count, candidate_count, candidates, credible_set, solver, elapsed_ms, warnings]
      properties:
        graph: {$ref: '#/components/schemas/GraphVersion'}
        method: {$ref: '#/components/schemas/Method', description: What ran.}
        status:
          enum: [certain, ranked, tied, fragmented]
          description: |
            `certain`: complete evidence leaves one candidate, or one has a `probability` of 0.99.
            `tied`: the top score is shared, within 1e-9 relative.
            `fragmented`: no sharer reaches all the others.
        finding: {$ref: '#/components/schemas/Finding'}
        suggestions: {$ref: '#/components/schemas/Suggestions'}
        posts: {type: array, items: {$ref: '#/components/schemas/Post'}, description: 'For a claim: the 30 or more posts that match best, or all that plainly do, oldest first and without reshares.'}
        platforms: {$ref: '#/components/schemas/Platforms'}
        amplifiers: {$ref: '#/components/schemas/Amplifiers'}
        spread: {$ref: '#/components/schemas/Spread'}
        gaps: {$ref: '#/components/schemas/Gaps'}
        earlier: {type: array, maxItems: 3, items: {$ref: '#/components/schemas/Post'}, description: 'For an imported cascade: earlier posts outside it that may say the same, oldest first.'}
        active_count: {type: integer, minimum: 0, description: 0 only for a claim that no post is likely to make.}
        candidate_count: {type: integer, minimum: 0, description: 0 if nobody can be named.}
        candidates: {type: array, items: {$ref: '#/components/schemas/Candidate'}, description: Best first; equal scores by id.}
        source:
          type: object
          required: [listed, unlisted, unknown]
          description: Where the source is. These sum to 1. From `auto` and `forest`.
          properties:
            listed: {$ref: '#/components/schemas/Share', description: 'A listed account started it.'}
            unlisted: {$ref: '#/components/schemas/Share', description: 'A candidate that was not listed did.'}
            unknown: {$ref: '#/components/schemas/Share', description: 'Someone did whom the evidence cannot name.'}
        cascade: {type: string, description: The stored cascade that was traced.}
        label: {type: string, description: Its label.}
        source_listed: {$ref: '#/components/schemas/Share', description: The chance beforehand that was used.}
        starters:
          type: array
          description: When `sources` is not 1, the likeliest set of accounts that started it.
          items:
            type: object
            required: [node, probability]
            properties:
              node: {type: string}
              probability: {$ref: '#/components/schemas/Share', description: 'That this account is one of them.'}
        credible_set:
          type: object
          required: [level, size, basis]
          description: If a candidate started it, the first `size` hold the source with probability `level`.
          properties:
            level: {$ref: '#/components/schemas/Confidence'}
            size: {type: integer, minimum: 0}
            probability: {$ref: '#/components/schemas/Share', description: 'That they hold the source, with no condition.'}
            basis:
              enum: [model, simulation, history, public-data, uncalibrated]
              description: |
                What that rests on: the spread model and the uploaded weights; cascades simulated on
                this graph; its past cascades; public sets of real cascades; or nothing, for scores
                that only give an order.
        completeness:
          type: object
          required: [estimated]
          description: What `forest` assumed.
          properties:
            sharers: {$ref: '#/components/schemas/Known'}
            edges: {$ref: '#/components/schemas/Known'}
            estimated: {type: boolean, description: 'Some of it was estimated from the evidence, not stated.'}
        learned_from: {type: integer, minimum: 1, description: How many past cascades informed the answer.}
        origins: {$ref: '#/components/schemas/Origins'}
        unknown_nodes: {$ref: '#/components/schemas/UnknownNodes'}
        sharers: {type: array, items: {$ref: '#/components/schemas/Sharer'}, description: 'With `explain`, the list as it was read. It can be sent back as `active`.'}
        tree: {$ref: '#/components/schemas/Tree'}
        solver:
          type: object
          required: [name]
          properties:
            name: {type: string, description: 'The path taken, such as `gth`, or `none`. For diagnosis: it may change.'}
            residual: {type: number, minimum: 0}
            iterations: {type: integer, minimum: 1}
        elapsed_ms: {type: number, minimum: 0}
        warnings: {$ref: '#/components/schemas/Warnings'}

    Finding:
      type: object
      required: [kind, scope, message]
      description: The verdict in words, from `auto`, `forest` and `learned`. Print `message` as it is.
      properties:
        kind:
          enum: [recorded, earliest, simultaneous, inferred, unknown]
          description: |
            `recorded`: the reshares lead to this account's post, which says nothing of where the claim began.
            `earliest`: it is first by the clock among what was collected.
            `simultaneous`: three or more accounts posted it first as their own, within a minute or the clock's precision.
            `inferred`: the graph or the history points to it.
            `unknown`: the evidence names nobody.
        node: {type: string, description: Absent if the kind is `simultaneous` or `unknown`.}
        scope: {enum: [list, message, claim], description: What was asked about.}
        message: {type: string}
        if_missing:
          type: object
          required: [node, probability]
          description: Who most likely wrote an earlier post, if there was one that the data lacks.
          properties:
            node: {type: string}
            probability: {$ref: '#/components/schemas/Share'}
    Suggestions:
      type: array
      description: Ids that nobody knows, each with a known account that is one slip away.
      items:
        type: object
        required: [given, did_you_mean]
        properties: {given: {type: string}, did_you_mean: {type: string}}

    Candidate:
      type: object
      required: [rank, node, score]
      properties:
        rank: {type: integer, minimum: 1}
        node: {type: string}
        score: {$ref: '#/components/schemas/Share', description: 'Its share of the chance if a candidate started it. Sums to 1 over all candidates.'}
        probability: {$ref: '#/components/schemas/Share', description: 'The chance that it started it: `score` × (1 − `source.unknown`). From `auto` and `forest`.'}
        stationary: {$ref: '#/components/schemas/Share', description: "The chain's own Π, for the chain methods."}
        in_weight: {type: number, minimum: 0, description: The sum of the probabilities into it from other candidates.}
        pattern: {$ref: '#/components/schemas/Share', description: 'With history, its score from the spread pattern alone.'}
        past: {$ref: '#/components/schemas/Share', description: 'With history, its score from its past alone.'}
        observed: {type: boolean, description: False for an account that was not listed as a sharer. Absent means true.}
        reasons:
          type: array
          description: With `explain`, facts that a reader can check, strongest first.
          items:
            type: object
            required: [code, message]
            properties: {code: {type: string}, message: {type: string}}

    Sharer:
      type: object
      required: [node]
      properties:
        node: {type: string}
        time: {type: string, description: 'RFC 3339; with no offset if it came with none.'}
        span: {type: number, minimum: 0}
        via: {type: string}

    Origins:
      type: array
      description: Each group of sharers that nothing else explains, largest first.
      items:
        type: object
        required: [node, share, size]
        properties:
          node: {type: string, description: Its likeliest starter.}
          share: {$ref: '#/components/schemas/Share', description: Of the listed sharers.}
          size: {type: integer, minimum: 1}
    UnknownNodes: {type: array, items: {type: string}, description: Listed ids that the graph lacks.}
    Tree:
      type: array
      description: Who passed the message to whom, parents before children.
      items:
        type: object
        required: [source, target, weight, inferred]
        properties:
          source: {type: string}
          target: {type: string}
          weight: {$ref: '#/components/schemas/Share'}
          inferred: {type: boolean, description: 'The uploaded graph lacks the edge, or an end of it was not listed.'}
          recorded: {type: boolean, description: 'True if the evidence names this reshare, as `via`. Absent means false.'}

    GraphVersion:
      type: object
      required: [name, version]
      properties:
        name: {$ref: '#/components/schemas/Name'}
        version: {type: integer, minimum: 0, description: 0 for a job that is still making the graph.}

    Graph:
      type: object
      required: [name, version, nodes, edges, weights, direction, bytes, cascades, updated_at, warnings]
      properties:
        name: {$ref: '#/components/schemas/Name'}
        version: {type: integer, minimum: 1, description: 'Never used twice for a name, even after a delete.'}
        nodes: {type: integer, minimum: 0}
        edges: {type: integer, minimum: 0, description: An undirected edge counts twice.}
        weights: {type: string, pattern: '^(probability|count|weighted-cascade|constant:.+)$'}
        direction: {$ref: '#/components/schemas/Direction'}
        bytes: {type: integer, minimum: 0, description: 'Memory that it takes, with its history.'}
        cascades: {type: integer, minimum: 0}
        updated_at: {type: string, format: date-time}
        damaged: {type: boolean, description: True if its stored form failed a check. Replace or delete it.}
        import: {$ref: '#/components/schemas/Import', description: 'In the reply to an import.'}
        changed:
          type: array
          description: In the reply to an import, up to ten of the messages that it gave another first account.
          items:
            type: object
            required: [cascade, label, was, now]
            properties: {cascade: {type: string}, label: {type: string}, was: {type: string}, now: {type: string}}
        warnings: {$ref: '#/components/schemas/Warnings'}

    Edge:
      oneOf:
        - type: array
          prefixItems: [{$ref: '#/components/schemas/Id'}, {$ref: '#/components/schemas/Id'}, {type: number, minimum: 0}]
          minItems: 2
          maxItems: 3
        - type: object
          required: [source, target]
          properties:
            source: {$ref: '#/components/schemas/Id'}
            target: {$ref: '#/components/schemas/Id'}
            weight: {type: number, minimum: 0}
    Edges:
      type: object
      required: [edges]
      additionalProperties: true
      properties:
        edges: {type: array, items: {$ref: '#/components/schemas/Edge'}}
        nodes: {type: array, items: {$ref: '#/components/schemas/Id'}, description: Accounts that may have no edge.}

    Cascades:
      type: object
      required: [cascades]
      properties:
        cascades:
          type: array
          items:
            type: object
            required: [active]
            properties:
              id: {type: [string, integer]}
              source: {$ref: '#/components/schemas/Id', description: 'By default the first sharer. `[unknown]` if it is none of them.'}
              source_known: {type: boolean, description: False if the order does not tell who started it.}
              active: {$ref: '#/components/schemas/Active', description: In order of sharing or with times.}

    CascadeSummary:
      type: object
      required: [id, label, sharers]
      properties:
        id: {type: string}
        label: {type: string, description: 'The start of its text, or its link or id.'}
        link: {type: string, description: 'Its link as links are compared: with no scheme and no tracking.'}
        source: {type: string, description: 'The account that the data shows to have started it, if it shows one.'}
        sharers: {type: integer, minimum: 0}
        first_time: {type: [string, 'null'], format: date-time}
        last_time: {type: [string, 'null'], format: date-time}
    CascadeSummaries:
      type: object
      required: [cascades, next]
      properties:
        cascades: {type: array, items: {$ref: '#/components/schemas/CascadeSummary'}}
        next: {$ref: '#/components/schemas/Next'}
    Cascade:
      type: object
      required: [id, label, sharers, active]
      properties:
        id: {type: string}
        label: {type: string}
        link: {type: string}
        sharers: {type: integer, minimum: 0}
        first_time: {type: [string, 'null'], format: date-time}
        last_time: {type: [string, 'null'], format: date-time}
        source: {type: string, description: 'The account that the data shows to have started it, if it shows one.'}
        active:
          type: array
          description: In order of sharing.
          items:
            type: object
            required: [node]
            properties:
              node: {type: string}
              time: {type: string}
              via: {type: string, description: The account that this one reshared.}
              url: {type: string, description: "The post's http or https address."}

    Import:
      type: object
      required: [format, columns, posts, accounts, cascades, skipped]
      properties:
        id: {type: [string, 'null'], description: 'Null with `dry_run`. If the same posts were imported before, the id of that import.'}
        format: {type: string, description: The tool or platform that was recognised.}
        columns: {$ref: '#/components/schemas/Columns'}
        posts: {type: integer, minimum: 0, description: How many of the file's were used.}
        new_posts: {type: integer, minimum: 0, description: 'Of those, how many were not stored before.'}
        lone_posts: {type: integer, minimum: 0, description: 'How many nobody else shared. They are kept, and join a cascade once someone does.'}
        accounts: {type: integer, minimum: 0}
        cascades: {type: integer, minimum: 0}
        skipped: {type: object, additionalProperties: {type: integer}, description: 'Rows that were not counted as shares, by reason. Replies are kept all the same, and can be found.'}
        file: {type: string, description: The name that was given with `file`.}
        sha256: {type: string, description: 'Of the bytes that were sent. An import from before store format 3 has none, and no `options`.'}
        options: {type: object, additionalProperties: {type: string}, description: The parameters that it was read with.}
        platform: {type: string, description: 'Of its posts, if they have just one.'}
        first_time: {$ref: '#/components/schemas/Instant'}
        last_time: {$ref: '#/components/schemas/Instant'}
        replaced: {type: string, description: The id of the import of the same file that this one corrects.}
        changed_sources: {type: integer, minimum: 0, description: How many known messages it gave another first account.}
        created_at: {$ref: '#/components/schemas/Instant'}
        sample: {type: array, items: {$ref: '#/components/schemas/Row'}, description: 'With `dry_run`, some rows as they were read.'}
    Imports:
      type: object
      required: [imports, next]
      properties:
        imports: {type: array, items: {$ref: '#/components/schemas/Import'}}
        next: {$ref: '#/components/schemas/Next'}
    Columns:
      type: object
      description: The column or path that was read for each role, under the name of the parameter that overrides it.
      additionalProperties: {type: string}
    Row:
      type: object
      required: [words]
      description: A row of a file as it was read.
      properties:
        words: {type: string, description: 'Such as "B reshared A at 09:04" or "messages pass from A to B".'}
        account: {type: string}
        time: {type: string}
        kind: {type: string}
        post: {type: string}
        parent: {type: string}
        via: {type: string}
        link: {type: string}
        text: {type: string}
    Preview:
      type: object
      required: [kind, format, headings, columns, sample, warnings]
      properties:
        kind: {$ref: '#/components/schemas/FileKind'}
        format: {type: string}
        headings: {type: array, items: {type: string}, description: The columns or paths that there are to choose from.}
        columns: {$ref: '#/components/schemas/Columns'}
        sheets: {type: array, items: {type: string}, description: Of a workbook.}
        direction: {$ref: '#/components/schemas/Direction', description: 'Of edges.'}
        direction_note: {type: string, description: Why that direction.}
        sample: {type: array, items: {$ref: '#/components/schemas/Row'}}
        error: {$ref: '#/components/schemas/Problem', description: 'Why it cannot be read with these choices. `headings` still says what there is to choose.'}
        warnings: {$ref: '#/components/schemas/Warnings'}

    Account:
      type: object
      required: [id, followers, started, joined]
      properties:
        id: {type: string}
        followers: {type: integer, minimum: 0, description: In the uploaded graph.}
        started: {type: integer, minimum: 0, description: How many cascades it started.}
        joined: {type: integer, minimum: 0, description: How many others it shared.}
        started_cascades: {type: array, items: {$ref: '#/components/schemas/CascadeSummary'}, description: 'Of one account: the largest.'}
        joined_cascades: {type: array, items: {$ref: '#/components/schemas/CascadeSummary'}, description: The same.}
    Post:
      type: object
      description: What is not known is left out.
      required: [key, kind, links, reshares, deleted, imports]
      properties:
        key: {type: string, description: 'Unique in the graph, and stable.'}
        id: {type: string, description: The file's own.}
        platform: {type: string}
        account: {type: string}
        time: {type: string, format: date-time}
        span: {type: number, minimum: 0, description: 'It was posted up to this many seconds after `time`: a day for a bare date.'}
        kind: {enum: [original, reshare, quote, reply]}
        text: {type: string, description: In full. A reshare has none of its own.}
        cut: {type: boolean, description: Only the start of the text was kept.}
        url: {type: string}
        links: {type: array, items: {type: string}}
        cascade: {type: string, description: The message that it is part of. A lone post has none.}
        parent: {type: string, description: The key of the post that it reshares or quotes.}
        via: {type: string, description: That post's account.}
        reshares: {type: integer, minimum: 0, description: 'The posts that lead to it, at any depth.'}
        followers: {type: integer, minimum: 0}
        deleted: {type: boolean}
        observed: {type: boolean, description: False if it is known only from posts that name it.}
        imports: {type: array, items: {type: string}, description: The ids of the imports that hold it.}
        match: {$ref: '#/components/schemas/Share', description: 'In an answer: the chance that it makes the claim, or says the same.'}
        first: {$ref: '#/components/schemas/Share', description: 'In the answer to a claim: the chance that it is the earliest here that makes it.'}
        copy_of: {type: string, description: 'In the answer to a claim: the key of another account''s earlier post, whose wording it repeats as its own.'}

    Posts:
      type: object
      required: [posts, next]
      properties:
        posts: {type: array, items: {$ref: '#/components/schemas/Post'}}
        next: {$ref: '#/components/schemas/Next'}

    Platforms:
      type: array
      description: 'For a claim: where its posts with a `match` of 0.5 or more and their reshares are, earliest first.'
      items:
        type: object
        required: [first_post, posts, accounts]
        properties:
          platform: {type: string, description: Absent for posts whose file named none.}
          first_time: {type: string, format: date-time}
          first_account: {type: string}
          first_post: {type: string, description: A key.}
          posts: {type: integer, minimum: 1}
          accounts: {type: integer, minimum: 0}

    Amplifiers:
      type: array
      maxItems: 10
      description: 'For a claim: who made it big, by reshares and then by followers.'
      items:
        type: object
        required: [account, reshares, post]
        properties:
          account: {type: string}
          reshares: {type: integer, minimum: 0}
          followers: {type: integer, minimum: 0}
          time: {type: string, format: date-time}
          span: {type: number, minimum: 0}
          post: {type: string, description: The key of its most reshared post.}

    Spread:
      type: object
      description: 'For a claim: counts of its posts with a `match` of 0.5 or more, and of their reshares.'
      required: [posts, accounts, reshares, copies]
      properties:
        posts: {type: integer, minimum: 0, description: Reshares included.}
        accounts: {type: integer, minimum: 0}
        reshares: {type: integer, minimum: 0}
        copies: {type: integer, minimum: 0, description: Posts that repeat another account's wording as their own.}
        half_within_seconds: {type: number, minimum: 0, description: From the first post until half of them were made.}
        first_time: {type: string, format: date-time}
        last_time: {type: string, format: date-time}

    Gaps:
      type: array
      description: 'For a claim: what to collect next.'
      items:
        type: object
        required: [code, message]
        properties:
          code:
            enum: [no_match, long_silence, collection_starts_late, parent_missing, linked_post_missing, linked_page, times_missing, texts_cut, one_platform, too_many_posts]
          message: {type: string}

    Pairs:
      type: object
      required: [pairs, next]
      properties:
        pairs:
          type: array
          items:
            type: object
            required: [accounts, messages]
            properties:
              accounts: {type: array, minItems: 2, maxItems: 2, items: {type: string}}
              messages: {type: integer, minimum: 1}
        next: {$ref: '#/components/schemas/Next'}

    Accounts:
      type: object
      required: [accounts, next]
      properties:
        accounts: {type: array, items: {$ref: '#/components/schemas/Account'}}
        next: {$ref: '#/components/schemas/Next'}

    Erased:
      type: object
      required: [posts, edges, cases]
      properties:
        posts: {type: integer, minimum: 0}
        edges: {type: integer, minimum: 0}
        cases: {type: integer, minimum: 0}
    Case:
      type: object
      required: [id, title, notes, created_at]
      properties:
        id: {type: string}
        title: {type: string}
        notes: {type: string}
        request: {$ref: '#/components/schemas/Query', description: 'Left out of a list.'}
        answer: {$ref: '#/components/schemas/Answer', description: 'Left out of a list.'}
        created_at: {$ref: '#/components/schemas/Instant'}
        updated_at: {$ref: '#/components/schemas/Instant'}
        evidence: {$ref: '#/components/schemas/Evidence', description: 'Left out of a list, and of a case from before evidence was kept.'}
        etag: {type: string, description: 'Only in a list: the case''s ETag.'}
        changed: {type: boolean, description: 'With `check`: whether today''s data gives another lead, another kind of finding, or no answer.'}
        today:
          type: object
          description: What today's data gives, if the case has changed.
          properties:
            node: {type: string, description: The lead.}
            kind: {type: string, description: The kind of finding.}
            problem: {type: string, description: The code of the error that the request now gets.}
    Evidence:
      type: object
      description: What the answer rested on when the case was saved.
      required: [graph, posts, imports]
      properties:
        graph: {$ref: '#/components/schemas/Graph'}
        message: {$ref: '#/components/schemas/Cascade', description: 'For a `cascade`, with its first 10,000 shares.'}
        posts: {type: array, description: 'The posts of a claim, or the 50 earliest of a cascade.', items: {type: object}}
        imports: {type: array, description: The imports that held those posts., items: {$ref: '#/components/schemas/Import'}}
        warnings: {$ref: '#/components/schemas/CaseWarnings'}
        checks: {$ref: '#/components/schemas/CaseChecks'}
        simulated: {$ref: '#/components/schemas/CaseSimulated'}
        accuracy: {$ref: '#/components/schemas/CaseAccuracy'}
        extra: {$ref: '#/components/schemas/CaseExtra'}
        erased: {type: integer, minimum: 1, description: 'How many accounts have been erased from the case. Their names read `[erased]`.'}
    CaseWarnings: {type: array, description: 'As sent: warnings from reading the file, each with a `message`.', items: {type: object, required: [message]}}
    CaseChecks: {type: array, description: 'As sent: what was checked by hand, each with its account as `node`.', items: {type: object, required: [node]}}
    CaseSimulated: {type: object, description: 'As sent, if the spread was simulated, such as `{"source": "ann"}`.'}
    CaseAccuracy: {type: object, description: 'As sent: the accuracy that was measured that day.'}
    CaseExtra: {type: object, description: 'As sent: anything else.'}
    Cases:
      type: object
      required: [cases, total, next]
      properties:
        total: {type: integer, minimum: 0, description: On all pages.}
        cases: {type: array, items: {$ref: '#/components/schemas/Case'}}
        next: {$ref: '#/components/schemas/Next'}

    Evaluation:
      type: object
      additionalProperties: false
      properties:
        methods:
          type: array
          minItems: 1
          maxItems: 64
          description: By default those that `GET /v1/methods` marks as `compared`.
          items:
            oneOf:
              - $ref: '#/components/schemas/Method'
              - type: object
                required: [method]
                additionalProperties: false
                properties:
                  method: {$ref: '#/components/schemas/Method'}
                  solver: {$ref: '#/components/schemas/Solver'}
                  steps: {$ref: '#/components/schemas/Steps'}
        'on': {enum: [simulated, history], description: By default `simulated`.}
        trials: {type: integer, minimum: 1, maximum: 10000000, description: By default 1000.}
        min_size: {type: integer, minimum: 1, description: 'Smaller cascades are discarded. 20 by default, as in the paper; 2 on history.'}
        max_size: {type: integer, minimum: 1}
        model: {$ref: '#/components/schemas/Model'}
        delay: {$ref: '#/components/schemas/Delay'}
        recovery: {$ref: '#/components/schemas/Recovery'}
        stop_at: {$ref: '#/components/schemas/StopAt'}
        times: {type: boolean, description: Let the methods see when each account shared.}
        source_listed: {type: [boolean, number], minimum: 0, maximum: 1, description: 'Whether the source stays on the list, as it does by default, or how often.'}
        told: {type: boolean, description: 'Whether the methods are told `source_listed`, `late_start` and `completeness`, as they are by default. If false, they are asked as by a user who does not know what is missing.'}
        late_start: {type: [boolean, number], minimum: 0, maximum: 1, description: 'Whether the source and the first tenth of the others are left off the list, or how often.'}
        via: {type: boolean, description: 'On history, let the methods see who reshared whom. No `via` names a source that is left off the list.'}
        keep_certain: {type: boolean, description: 'Keep complete cascades with one candidate, which the paper discards.'}
        completeness: {$ref: '#/components/schemas/Completeness'}
        confidence: {$ref: '#/components/schemas/Confidence'}
        seed: {$ref: '#/components/schemas/Seed'}

    JobState: {enum: [queued, running, done, failed, cancelled]}
    Job:
      type: object
      required: [id, graph, state, progress]
      properties:
        id: {type: string}
        graph: {$ref: '#/components/schemas/GraphVersion'}
        kind: {enum: [evaluation, write]}
        created_at: {$ref: '#/components/schemas/Instant'}
        state: {$ref: '#/components/schemas/JobState'}
        progress: {$ref: '#/components/schemas/Share'}
        result:
          description: Null until the job is done, and left out of a list. Of a write, the body that its reply would have had.
          oneOf: [{$ref: '#/components/schemas/Report'}, {$ref: '#/components/schemas/Graph'}, {$ref: '#/components/schemas/Erased'}, {type: 'null'}]
        error: {$ref: '#/components/schemas/Problem'}
    Jobs:
      type: object
      required: [jobs, next]
      properties:
        jobs: {type: array, items: {$ref: '#/components/schemas/Job'}}
        next: {$ref: '#/components/schemas/Next'}

    Report:
      type: object
      required: ['on', trials, confidence, discarded, methods, warnings]
      properties:
        'on': {enum: [simulated, history]}
        trials: {type: integer, minimum: 0}
        confidence: {$ref: '#/components/schemas/Confidence'}
        discarded:
          type: object
          required: [too_small, too_large, certain]
          properties: {too_small: {type: integer}, too_large: {type: integer}, certain: {type: integer}}
        told:
          type: object
          required: [times, via, message]
          description: What the methods were given besides the sharers.
          properties:
            source_listed: {$ref: '#/components/schemas/Share', description: Absent if they were not told.}
            times: {type: boolean}
            via: {type: boolean}
            message: {type: string}
        truth:
          type: object
          required: [simulated, recorded, stated, earliest, message]
          description: What was taken for the true source, as counts of trials.
          properties:
            simulated: {type: integer, minimum: 0, description: The account at which the simulation began.}
            recorded: {type: integer, minimum: 0, description: The author whom all the reshares lead to.}
            stated: {type: integer, minimum: 0, description: The first sharer of an uploaded cascade.}
            earliest: {type: integer, minimum: 0, description: 'The earliest collected post of a link or a wording, which may not be the source.'}
            message: {type: string}
        methods: {type: array, items: {$ref: '#/components/schemas/Accuracy'}}
        warnings: {$ref: '#/components/schemas/Warnings'}

    Accuracy:
      type: object
      required: [method, answered]
      description: Ties share credit, and a refusal is a miss. A figure with nothing to average is left out.
      properties:
        method: {$ref: '#/components/schemas/Method'}
        solver: {$ref: '#/components/schemas/Solver'}
        steps: {$ref: '#/components/schemas/Steps'}
        answered: {type: integer, minimum: 0}
        mostly_refused: {type: boolean, description: 'It answered fewer than half of the trials, so its figures say little of the method.'}
        top1: {$ref: '#/components/schemas/Estimate', description: How often the source came first.}
        top3: {$ref: '#/components/schemas/Estimate'}
        top10: {$ref: '#/components/schemas/Estimate'}
        reciprocal_rank: {$ref: '#/components/schemas/Estimate'}
        hops: {$ref: '#/components/schemas/Estimate', description: Between the top candidate and the source.}
        coverage: {$ref: '#/components/schemas/Estimate', description: How often the credible set held the source.}
        credible_size: {$ref: '#/components/schemas/Estimate'}
        top_score: {$ref: '#/components/schemas/Estimate'}
        top_probability: {$ref: '#/components/schemas/Estimate', description: 'What it claimed for its top candidate. Compare with `top1`.'}
        credible_probability: {$ref: '#/components/schemas/Estimate', description: 'What it claimed for its credible set. Compare with `coverage`.'}
        confident_errors: {$ref: '#/components/schemas/Estimate', description: 'How often it was wrong at a `probability` of 0.9 or more.'}
        calibration:
          type: array
          description: The trials in bins of the top `probability`.
          items:
            type: object
            required: [trials, claimed, actual]
            properties:
              trials: {type: integer, minimum: 1}
              claimed: {$ref: '#/components/schemas/Share'}
              actual: {$ref: '#/components/schemas/Share'}
        elapsed_ms: {$ref: '#/components/schemas/Estimate', description: For one detection.}
    Estimate:
      type: object
      required: [mean]
      description: A mean with its 95% confidence interval, which needs more than one trial.
      properties: {mean: {type: number}, low: {type: number}, high: {type: number}}

    Warnings:
      type: array
      description: Anything that was assumed, dropped or merged.
      items:
        type: object
        required: [code, message]
        properties:
          code: {$ref: '#/components/schemas/WarningCode'}
          message: {type: string}

    Problem:
      type: object
      description: RFC 9457.
      required: [status, title, code, detail]
      properties:
        status: {type: integer, minimum: 400, maximum: 599}
        title: {type: string}
        code: {$ref: '#/components/schemas/ErrorCode'}
        detail: {type: string, description: The cause and what to do.}
        field: {type: string, description: The field or parameter to blame.}
        line: {type: integer, minimum: 1, description: The line of the body to blame.}
        origins: {$ref: '#/components/schemas/Origins'}
        unknown_nodes: {$ref: '#/components/schemas/UnknownNodes'}

    ErrorCode:
      type: string
      description: |
        | code | status | cause |
        |---|---|---|
        | `invalid_request` | 400 | The HTTP framing, the path or a header is malformed, or a write has `Content-Range`. |
        | `invalid_name` | 400 | The graph's name has other characters than are allowed. |
        | `unknown_parameter` | 400 | The route takes no such query parameter. |
        | `invalid_parameter` | 400 | A query parameter has a bad value. |
        | `invalid_json` | 400 | The body is not valid JSON. |
        | `invalid_xml` | 400 | The XML is broken, or declares entities. |
        | `invalid_gzip` | 400 | The gzip stream is damaged or cut short. |
        | `invalid_archive` | 400 | The zip or workbook is damaged. |
        | `unknown_field` | 400 | The body has a member that the route does not know. |
        | `missing_field` | 400 | A required member is absent. |
        | `invalid_field` | 400 | A member has the wrong type or value. |
        | `unknown_method` | 400 | No method has that name. |
        | `invalid_time` | 400 | A time is unreadable or ambiguous. |
        | `unauthorized` | 401 | The key is missing or wrong. |
        | `forbidden` | 403 | A read key was used to write. |
        | `origin_not_allowed` | 403 | The page's origin is not in `--cors-origin`. |
        | `host_not_allowed` | 403 | With no key set, the `Host` is not one of the daemon's names. |
        | `not_found` | 404 | There is no such route. |
        | `graph_not_found` | 404 | There is no graph of that name. |
        | `cascade_not_found` | 404 | The graph has no cascade of that id. |
        | `account_not_found` | 404 | Neither the graph nor its cascades have that account. |
        | `post_not_found` | 404 | The graph has no post with that key. |
        | `import_not_found` | 404 | The graph has no such import. |
        | `case_not_found` | 404 | The graph has no such saved case. |
        | `job_not_found` | 404 | There is no such job, or it has expired. |
        | `method_not_allowed` | 405 | The route does not take that HTTP method. |
        | `request_timeout` | 408 | The request arrived too slowly. |
        | `too_many_cases` | 409 | The graph has 10,000 saved cases. |
        | `precondition_failed` | 412 | `If-Match` or `If-None-Match` does not hold. |
        | `body_too_large` | 413 | The body passes `--max-request` or `--max-upload`. |
        | `batch_too_large` | 413 | The batch has too many requests. |
        | `case_too_large` | 413 | A case's request and answer pass 16 MiB, or the evidence sent with it 1 MiB. |
        | `graph_too_large` | 413 | There are more nodes, edges or shares than can be numbered. |
        | `line_too_long` | 413 | A row, tag or JSON value passes its limit. |
        | `id_too_long` | 413 | An id passes 4,096 bytes. |
        | `nesting_too_deep` | 413 | JSON or XML is nested past 256 levels. |
        | `unsupported_format` | 415 | The file is of a kind that is not read. |
        | `unsupported_encoding` | 415 | `Content-Encoding` is not gzip. |
        | `invalid_encoding` | 422 | The bytes are not text in the file's encoding. |
        | `empty_graph` | 422 | The file has no edges. |
        | `invalid_graph` | 422 | The JSON or XML does not describe a graph. |
        | `invalid_matrix` | 422 | The Matrix Market file breaks its format. |
        | `invalid_row` | 422 | A row cannot be read. |
        | `invalid_edge` | 422 | An edge lacks an end or has the wrong shape. |
        | `invalid_id` | 422 | An id is empty, or neither text nor an integer. |
        | `duplicate_node` | 422 | Two nodes have the same id. |
        | `unknown_column` | 422 | The file has no such column or attribute. |
        | `ambiguous_columns` | 422 | It is unclear which columns to read. |
        | `ambiguous_file` | 422 | There are several sheets or files. Choose one with `sheet`. |
        | `ambiguous_number` | 422 | It is unclear which mark is the decimal one. |
        | `missing_weight` | 422 | An edge has no weight, and needs one. |
        | `negative_weight` | 422 | A weight is below 0. |
        | `nan_weight` | 422 | A weight is NaN. |
        | `invalid_weight` | 422 | A weight is no number, or out of range. |
        | `empty_active` | 422 | No sharer was listed. |
        | `unknown_nodes` | 422 | The graph lacks ids that the method needs. |
        | `no_single_source` | 422 | No sharer reaches all the others, as the method needs. |
        | `all_ruled_out` | 422 | The prior leaves no candidate. |
        | `too_many_candidates` | 422 | `exact` cannot take so many. |
        | `too_many_pairs` | 422 | A CSV file would hold more than a million pairs. |
        | `not_converged` | 422 | The solver could not vouch for its result. |
        | `no_cascade` | 422 | No cascade of the size asked for was found. |
        | `empty_history` | 422 | The body has no cascades. |
        | `no_posts` | 422 | The file has no posts that can be used. |
        | `no_history` | 422 | The graph lacks the past cascades that the method or evaluation needs. |
        | `no_times` | 422 | The method or evaluation needs sharing times, and there are none. |
        | `graph_damaged` | 500 | The stored graph failed its checks. Replace or delete it. |
        | `store_damaged` | 500 | The database reports damage. |
        | `internal` | 500 | A fault in the daemon. |
        | `overloaded` | 503 | The queue is full. |
        | `not_ready` | 503 | The daemon is starting or draining. |
        | `store_unavailable` | 503 | The database cannot be reached. |
        | `cancelled` | 503 | The work was stopped by a shutdown. |
        | `job_lost` | 503 | The daemon that ran the job has stopped. |
        | `no_answer` | 502 | From the nginx in `deploy/`: no replica answered. A write may have been stored. |
        | `out_of_memory` | 503, 507 | It would pass `--max-memory`. A write gets 507. |
        | `deadline_exceeded` | 504 | The work passed `--timeout`. |
        | `store_full` | 507 | The store's disk is full. |
      pattern: '^[a-z][a-z_]*$'

    WarningCode:
      type: string
      description: |
        | code | about | meaning |
        |---|---|---|
        | `tied` | answer | The top score is shared. |
        | `unknown_nodes` | answer | The graph lacks some sharers, which count as having no known edges. |
        | `completeness_estimated` | answer | Part of `completeness` was estimated. |
        | `completeness_contradicted` | answer | Nothing was said to be missing, yet something must be. |
        | `completeness_ignored` | answer | The method does not use `completeness`. |
        | `field_ignored` | answer | The method does not use `sources`, `source_listed`, `late_start`, `ongoing` or `via`. |
        | `may_be_ongoing` | answer | The graph is undirected, so `ongoing` may tell more. |
        | `times_ignored` | answer | The method does not use times. |
        | `times_contradict_graph` | answer | Some accounts shared before all that they can hear from. |
        | `mixed_time_zones` | answer | Times with and without an offset are mixed. |
        | `ids_respelled` | answer | Unknown ids were taken for known accounts that differ only in spelling. |
        | `possible_typos` | answer | An unknown id is one slip from a known account: see `suggestions`. |
        | `record_contradicted` | answer | A row of `active` differs from the stored share, or `inactive` names an account that the reshares lead to. The request was believed. |
        | `placeholder_ids` | answer | Ids such as `[deleted]` stand for unknown people. |
        | `no_candidates` | answer | The evidence names nobody who could be the source. |
        | `via_ignored` | answer | The method does not use `via`, or one names an account that shared later. |
        | `source_listed_contradicted` | answer | The rest of the evidence contradicts `source_listed`. |
        | `inactive_removed` | answer | Accounts in `inactive` were taken off the list. |
        | `prior_not_active` | answer | `prior` names accounts that did not share. |
        | `solver_ignored` | answer | `forest` ran, which has no random walk. |
        | `weights_overstated` | answer | The graph predicts far more resharing than was seen. |
        | `few_samples` | answer | The walk or sampler was too short to trust. |
        | `little_history` | answer | Too few past cascades to count in full. |
        | `history_unrelated` | answer | The past cascades have almost no account in common with the graph or the list, and were not used. |
        | `early_shares_assumed` | answer | The leader is unlisted and likely, but only if collecting did not begin late. |
        | `earlier_not_searched` | answer | The answer has no `earlier`, since the store was busy or down, or `headwater trace` looked only for the largest messages. |
        | `encoding_assumed` | file | Bytes that are not UTF-8 were read as Windows-1252. |
        | `delimiter_assumed` | file | One line was split at its spaces. |
        | `skipped_rows` | file | Rows above or below the table were left out. |
        | `possible_header` | file | The first row may be a header. |
        | `possible_count_row` | file | The first row may be a count. |
        | `columns_assumed` | file | Columns were chosen by position or by their look. |
        | `columns_ignored` | file | Columns or attributes were not used. |
        | `weight_column_assumed` | file | A column was taken for the weight. |
        | `parameters_ignored` | file | Some parameters do not apply to the format. |
        | `unknown_times` | file | Zero dates or the epoch were read as unknown. |
        | `serial_dates` | file | Numbers were read as a spreadsheet's count of days. |
        | `year_assumed` | file | A two-digit year was taken to come last. |
        | `similar_ids` | file | Some ids differ only in spelling. |
        | `ids_merged` | file | Such ids were merged. |
        | `sheet_assumed` | file | One of several sheets was read. |
        | `labels_used` | file | Nodes go by their labels. |
        | `rounded_ids` | file | An id looks rounded by a spreadsheet. |
        | `suspect_ids` | file | An id looks like a weight or punctuation. |
        | `labels_ignored` | file | Nodes have names as well as the ids that were used. |
        | `links_by_position` | file | Links were read as positions in the list of nodes. |
        | `unlisted_nodes` | file | Links name nodes that the list lacks. |
        | `graphs_merged` | file | Several graphs were read as one. |
        | `dynamic_weights` | file | Of weights that change over time, the last was kept. |
        | `direction_assumed` | graph | A direction was assumed. |
        | `direction_overridden` | graph | `direction` contradicts the file. |
        | `weights_assumed` | graph | No weights were given, so `weighted-cascade` was used. |
        | `weights_as_counts` | graph | Weights above 1 were taken as counts. |
        | `missing_weights` | graph | Edges with no weight counted 1. |
        | `weights_ignored` | graph | The graph's weights are derived, so a patch's were not used. |
        | `repeated_edges` | graph | Repeated edges were merged. |
        | `erased_accounts` | graph, history | Accounts that were erased from the graph were left out. |
        | `self_loops` | graph | Self-loops were dropped. |
        | `zero_weights` | graph | Edges of weight 0 were dropped. |
        | `unknown_edges` | graph | Edges to remove were not in the graph. |
        | `repeated_sharers` | history | Only an account's first share counts. |
        | `partial_times` | history | Only some sharers of a cascade have times. |
        | `lone_sharers` | history | Every cascade has one sharer, as when each share has its own id. |
        | `tied_start` | history | A cascade's first sharers have the same time. |
        | `source_not_earliest` | history | A cascade's `source` shared after another account. |
        | `cascades_replaced` | history | Cascades replaced others with the same id. |
        | `few_known_accounts` | history | The graph's edges name few of the file's accounts. |
        | `already_imported` | posts | The same posts were imported before, so nothing changed. |
        | `import_replaced` | posts | The same file was imported before, and this import takes that one's place. |
        | `ids_reused` | posts | Different posts have one id, as when each file numbers its own. Both were kept. |
        | `unclear_parents` | posts | Several earlier posts have a parent's id. The nearest was taken. |
        | `same_handle` | posts | An account has the name of one on another platform, and is called "name (platform)". |
        | `no_cascades` | posts | No two accounts shared one message. |
        | `several_messages` | posts | An export that was sent as sharers holds more than one message. |
        | `grouped_by_author` | posts | Reshares name an account but no message, so those of one account count as one. |
        | `unreadable_times` | posts | Some times could not be read, and those posts have none. |
        | `no_times_found` | posts | No post has a time, though an unused column seems to hold times. |
        | `no_texts_found` | posts | No post has a text, though an unused column seems to hold texts. |
        | `most_rows_skipped` | posts | Most rows were duplicates or replies, or could not be used. |
        | `resharers_assumed` | posts | A list of accounts was read as those who reshared one post, though it may list followers. |
        | `date_order_assumed` | preview | The first part of a file does not tell the day from the month. |
        | `history_lost` | history | The stored cascades were damaged and were dropped. |
        | `few_cascades` | evaluation | Fewer trials ran than were asked for. |
        | `unanswered_trials` | evaluation | A method refused some trials. |
        | `history_ignored` | evaluation | Simulated trials do not use what was learned. |
      pattern: '^[a-z][a-z_]*$'

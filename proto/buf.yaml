version: v2
lint:
  use: [STANDARD]
  # Every job streams the same JobEvent, and calls on a job return the Job itself.
  except: [RPC_REQUEST_RESPONSE_UNIQUE, RPC_RESPONSE_STANDARD_NAME]
breaking:
  use: [FILE]

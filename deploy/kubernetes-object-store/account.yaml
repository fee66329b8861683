# For a web identity token, annotate this account with a role: on EKS, eks.amazonaws.com/role-arn.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: lithogen

# Two replicas on a PostgreSQL that you provide. docs/operations.md shows how to make the Secret.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: headwater}
  template:
    metadata:
      labels: {app.kubernetes.io/name: headwater}
    spec:
      # Service links would add variables named HEADWATER_..., as the daemon's own are.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45 # above the pause before stopping plus --timeout
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: headwater}
      containers:
        - name: headwater
          image: headwater # build it from deploy/Dockerfile, and give its full name here
          ports:
            - {name: http, containerPort: 8080}
          envFrom:
            - secretRef: {name: headwater}
          # The daemon takes its number of workers and its memory budget from the limits.
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          # /healthz answers while graphs load, so a slow start needs no probe of its own.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          # Go on serving until the Service has stopped sending requests here.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: headwater
spec:
  selector: {app.kubernetes.io/name: headwater}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: headwater
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: headwater}

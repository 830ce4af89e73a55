# Build the image from the Dockerfile, with your site copied to /site, and name it below.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: trifold
spec:
  replicas: 2
  selector:
    matchLabels: { app: trifold }
  strategy:
    rollingUpdate: { maxUnavailable: 0 }
  template:
    metadata:
      labels: { app: trifold }
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '3000'
        prometheus.io/path: /-/metrics
    spec:
      # The pause before the signal, and Trifold's 25 seconds for open requests.
      terminationGracePeriodSeconds: 35
      automountServiceAccountToken: false
      # A Service named trifold would set TRIFOLD_PORT to tcp://..., which Trifold reads as its port.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: trifold
          image: trifold:0.1.0
          ports:
            - { name: http, containerPort: 3000 }
          env:
            - { name: TRIFOLD_CACHE_DIR, value: /tmp/trifold }
            - { name: TRIFOLD_WORKERS, value: '2' }
            # Prometheus scrapes from another pod. Keep /-/metrics out of the ingress.
            - { name: TRIFOLD_METRICS, value: 'on' }
          readinessProbe:
            httpGet: { path: /-/ready, port: http }
            periodSeconds: 2
          livenessProbe:
            httpGet: { path: /-/health, port: http }
            periodSeconds: 10
            timeoutSeconds: 3
          lifecycle:
            # Requests keep coming until every node has heard that the pod is going.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            # The request is above what the soak test uses. The limit is above what two workers' defaults
            # allow; under a lower one, Trifold shrinks its heaps and caches to fit.
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 4Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: trifold
spec:
  selector: { app: trifold }
  ports:
    - { name: http, port: 80, targetPort: http }

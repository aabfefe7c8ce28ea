package deploy

import (
	"maps"
	"strings"
	"testing"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"github.com/npfval/npfval/e2e/internal/harness"
)

func TestSingleOverlayValuesAFund(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	m.apply(render(t, "single"))
	m.value(m.start("", "npfval"))
}

func TestProductionOverlayValuesAFund(t *testing.T) {
	t.Parallel()
	m := newMachine(t)
	harness.Write(t, m.secret("npfval-database", "url"), []byte(harness.Postgres(t)))
	for key, value := range map[string]string{"url": harness.S3(t), "access-key-id": harness.S3Key, "secret-access-key": harness.S3Key} {
		harness.Write(t, m.secret("npfval-s3", key), []byte(value))
	}
	m.apply(render(t, "production"))
	m.value(m.start("", "npfval"))
	if len(m.running) != 4 {
		t.Errorf("%d roles ran", len(m.running))
	}
}

// apply has the machine run the deployments behind the services, where the network policies allow the calls.
func (m *machine) apply(all manifests) {
	t := m.t
	behind := func(service string) *appsv1.Deployment { return all.behind(t, named[*corev1.Service](t, all, service)) }
	m.container = func(from, service string) container {
		d := behind(service)
		if from != "" && !all.mayCall(t, behind(from), d, 9090) {
			t.Errorf("the network policies keep %s from %s", from, service)
		}
		pod := d.Spec.Template.Spec
		spec := pod.Containers[0]
		c := container{args: spec.Args, env: m.environment(all, spec), mounts: m.mounts(all, pod)}
		for _, probe := range []*corev1.Probe{spec.StartupProbe, spec.LivenessProbe, spec.ReadinessProbe} {
			scheme := "http"
			if probe.HTTPGet.Scheme == corev1.URISchemeHTTPS {
				scheme = "https"
			}
			if probe.HTTPGet.Port.String() != "http" {
				t.Errorf("%s is probed on %s", service, &probe.HTTPGet.Port)
			}
			c.probes = append(c.probes, scheme+"://"+probe.HTTPGet.Path)
		}
		var drain time.Duration
		for _, name := range []string{"NPFVAL_DRAIN_DELAY", "NPFVAL_DRAIN_TIMEOUT"} {
			part, err := time.ParseDuration(c.env[name])
			check(t, err)
			drain += part
		}
		if drain.Seconds() >= float64(*pod.TerminationGracePeriodSeconds) {
			t.Errorf("%s would be killed while it drains", service)
		}
		return c
	}
}

func (m *machine) environment(all manifests, spec corev1.Container) map[string]string {
	env := map[string]string{}
	for _, source := range spec.EnvFrom {
		maps.Copy(env, named[*corev1.ConfigMap](m.t, all, source.ConfigMapRef.Name).Data)
	}
	for _, variable := range spec.Env {
		env[variable.Name] = variable.Value
		if from := variable.ValueFrom; from != nil {
			env[variable.Name] = string(harness.Read(m.t, m.secret(from.SecretKeyRef.Name, from.SecretKeyRef.Key)))
		}
	}
	return env
}

func (m *machine) mounts(all manifests, pod corev1.PodSpec) map[string]string {
	volumes, mounts := map[string]string{}, map[string]string{}
	for _, volume := range pod.Volumes {
		volumes[volume.Name] = m.t.TempDir()
		if volume.Secret != nil {
			volumes[volume.Name] = m.secret(volume.Secret.SecretName, "")
		} else if claim := volume.PersistentVolumeClaim; claim != nil {
			named[*corev1.PersistentVolumeClaim](m.t, all, claim.ClaimName)
		}
	}
	for _, mount := range pod.Containers[0].VolumeMounts {
		if mounts[mount.MountPath] = volumes[mount.Name]; volumes[mount.Name] == "" {
			m.t.Fatalf("there is no volume %s", mount.Name)
		}
	}
	return mounts
}

func TestComposeFileValuesAFund(t *testing.T) {
	t.Parallel()
	var compose struct {
		Services map[string]struct {
			Command, Secrets, Volumes, Tmpfs []string
			Environment                      map[string]string
		}
	}
	check(t, yaml.Unmarshal(harness.Read(t, harness.Root(t, "deploy/compose.yaml")), &compose))
	m := newMachine(t)
	secrets := map[string]string{"tokens": m.secret("npfval-tokens", "tokens.yaml"), "service-token": m.secret("npfval-service-token", "token")}
	m.container = func(_, name string) container {
		service := compose.Services[name]
		c := container{args: service.Command, env: service.Environment, mounts: map[string]string{}, probes: []string{"http:///readyz"}}
		for _, secret := range service.Secrets {
			c.mounts["/run/secrets/"+secret] = secrets[secret]
		}
		for _, volume := range append(service.Volumes, service.Tmpfs...) {
			c.mounts[volume[strings.IndexByte(volume, '/'):]] = t.TempDir()
		}
		return c
	}
	m.value(m.start("", "gateway"))
	if len(m.running) != len(compose.Services) {
		t.Errorf("%d services ran", len(m.running))
	}
}

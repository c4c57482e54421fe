# The lab and the scheduler in a VirtualBox machine. See docs/deployment.md.

require 'shellwords'

def number(name, default)
  text = ENV.fetch(name, default.to_s)
  abort "#{name} must be a whole number, but is `#{text}`." unless text.match?(/\A\d+\z/)
  text.to_i
end

project = File.expand_path(ENV.fetch('FAREHOUSE_PROJECT', '.'), __dir__)
incoming = File.expand_path(ENV.fetch('FAREHOUSE_INCOMING', 'incoming'), project)
port_base = number('FAREHOUSE_PORT_BASE', 0)
memory = number('FAREHOUSE_VM_MEMORY', 6144)
cpus = number('FAREHOUSE_VM_CPUS', 2)
lab_flags = ENV.fetch('FAREHOUSE_LAB_FLAGS', '').split

# Each port in the machine, and its offset from FAREHOUSE_PORT_BASE.
ports = { webhdfs: [9870, 0], datanode: [9864, 1], thrift: [10_000, 2], livy: [8998, 3] }
ports[:kdc] = [8888, 9] if lab_flags.include?('--secure')

Vagrant.configure('2') do |config|
  config.vm.box = 'bento/debian-12'
  config.vm.hostname = 'farehouse'

  config.vm.provider 'virtualbox' do |machine|
    machine.memory = memory
    machine.cpus = cpus
  end

  # By default the services have no authentication: loopback only.
  ports.each do |name, (port, offset)|
    host = port_base.zero? ? port : port_base + offset
    config.vm.network 'forwarded_port', id: name.to_s, guest: port, host: host, host_ip: '127.0.0.1'
  end

  # Both `vagrant` and `farehouse` write here, and the second does not exist yet when they are first mounted.
  shared = { mount_options: %w[dmode=777 fmode=666] }
  config.vm.synced_folder '.', '/vagrant', mount_options: %w[ro]
  config.vm.synced_folder project, '/srv/farehouse', **shared
  config.vm.synced_folder incoming, '/srv/farehouse/incoming', create: true, **shared

  # Forwarded ports arrive on the machine's NAT interface, not on its loopback.
  config.vm.provision 'shell', inline: "sh /vagrant/scripts/provision.sh --systemd --bind 0.0.0.0 #{lab_flags.shelljoin}"

  config.vm.post_up_message = 'The lab is up. To use it from this host, set FAREHOUSE_LAB_HOST=127.0.0.1.'
end
